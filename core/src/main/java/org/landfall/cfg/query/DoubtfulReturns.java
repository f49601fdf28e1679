package org.landfall.cfg.query;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.BitSet;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Decoded;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.FunctionModel;
import org.landfall.support.Sorted;

/**
 * Calls that may never return, although that is not proved. The code after such a call is unrelated, and the false path
 * would merge unknown values into the base register of a jump table.
 */
public final class DoubtfulReturns {
    /** The stronger reason comes first, and the weaker includes it. */
    public enum Reason {
        /** The compiler ends some function in a call of the callee. */
        CALLED_LAST,
        /** Nothing is known of the import, and all code of this function can be reached without its returning. */
        NOT_NEEDED
    }

    private final Effects effects;
    private final FunctionCfg function;

    /** The unknown imports that are taken to return after all. */
    private final LongSet needed = new LongOpenHashSet();

    private DoubtfulReturns(Effects effects) {
        this.effects = effects;
        function = effects.function();
    }

    /** The fall-through edges of those calls. */
    static BitSet edges(Effects effects, Reason reason) {
        DoubtfulReturns search = new DoubtfulReturns(effects);
        BitSet edges = search.edges(reason);
        while (reason == Reason.NOT_NEEDED && search.findNeeded(search.reachedWithout(edges))) {
            edges = search.edges(reason);
        }
        return edges;
    }

    private BitSet edges(Reason reason) {
        BitSet edges = new BitSet();
        for (int block = 0; block < function.blockCount(); block++) {
            if (isCalledLast(block) || (reason == Reason.NOT_NEEDED && isUnproven(block))) {
                for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                    edges.set(edge, function.edgeKind(edge) == EdgeKind.FALLTHROUGH);
                }
            }
        }
        return edges;
    }

    private boolean isCalledLast(int block) {
        return function.flow(block) == FlowKind.CALL
                && Sorted.contains(effects.code().survey().calledLast, decode(function.last(block)).target);
    }

    private boolean isUnproven(int block) {
        long callee = function.flow(block).isCall() ? function.onlyCallee(block) : 0;
        FunctionModel known = effects.code().models().at(callee);
        return known != null && known.source() == FunctionModel.Source.UNKNOWN_LIBRARY && !needed.contains(callee);
    }

    private BitSet reachedWithout(BitSet edges) {
        BitSet reached = new BitSet();
        function.reach(function.entryBlock(), edge -> !edges.get(edge), reached);
        return reached;
    }

    /**
     * Takes one import at a time, since its return may lead to what follows the others. A failure tends to come last.
     */
    private boolean findNeeded(BitSet reached) {
        for (int block = reached.nextSetBit(0); block >= 0; block = reached.nextSetBit(block + 1)) {
            if (isUnproven(block) && function.successor(block, EdgeKind.FALLTHROUGH) >= 0) {
                int next = function.blockAround(afterPadding(function.end(block)));
                if (next >= 0 && !reached.get(next)) {
                    return needed.add(function.onlyCallee(block));
                }
            }
        }
        return false;
    }

    private long afterPadding(long start) {
        long address = start;
        for (Decoded next = decode(address);
                next.padding && function.blockAround(address) >= 0;
                next = decode(address)) {
            address = next.next();
        }
        return address;
    }

    private Decoded decode(long address) {
        return effects.worker().decoder().decode(address);
    }
}
