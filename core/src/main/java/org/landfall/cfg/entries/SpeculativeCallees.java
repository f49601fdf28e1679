package org.landfall.cfg.entries;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.image.Image;

/** Targets from an array of unknown length. The read may overrun into a jump table, so they prove no entry. */
public final class SpeculativeCallees {
    private SpeculativeCallees() {}

    public static boolean isGuess(FunctionCfg function, int block) {
        Indirect how = function.indirect(block);
        return how != null
                && how.status() != Indirect.Status.EXACT
                && how.method().equals(Indirect.CONSTANT_TABLE);
    }

    /** The callees of indirect transfers at which none of {@code functions} starts, by the entry of their caller. */
    public static Map<Long, long[]> stray(List<FunctionCfg> functions, Image image) {
        LongSet entries = new LongOpenHashSet(functions.size());
        functions.forEach(function -> entries.add(function.entry()));
        Map<Long, long[]> stray = new TreeMap<>();
        for (FunctionCfg function : functions) {
            LongArrayList callees = new LongArrayList(0);
            for (int block : function.indirectBlocks()) {
                for (int index = 0; index < function.calleeCount(block); index++) {
                    callees.add(function.callee(block, index));
                }
            }
            callees.removeIf((long callee) -> entries.contains(callee) || !image.isCode(callee));
            if (!callees.isEmpty()) {
                stray.put(function.entry(), callees.toLongArray());
            }
        }
        return stray;
    }

    public static LongSet blockStarts(List<FunctionCfg> functions) {
        LongSet starts = new LongOpenHashSet();
        for (FunctionCfg function : functions) {
            for (int block = 0; block < function.blockCount(); block++) {
                starts.add(function.start(block));
            }
        }
        return starts;
    }
}
