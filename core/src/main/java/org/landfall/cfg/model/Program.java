package org.landfall.cfg.model;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.image.Image;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.FunctionModels;
import org.landfall.support.Doubt;
import org.landfall.support.Doubts;
import org.landfall.support.Range;

/** The functions of one image, numbered in address order. */
public final class Program {
    private final Code code;
    private final List<FunctionCfg> functions;
    private final Entries entries;
    private final LongSet neverReturn;
    private final long[] takenByCode;
    private final long main;
    private final Long2IntOpenHashMap indices;

    public Program(
            Code code,
            List<FunctionCfg> functions,
            Entries entries,
            LongSet neverReturn,
            long[] takenByCode,
            long main) {
        this.code = code;
        this.functions = functions;
        this.entries = entries;
        this.neverReturn = neverReturn;
        this.takenByCode = takenByCode;
        this.main = main;
        indices = new Long2IntOpenHashMap(functions.size());
        indices.defaultReturnValue(-1);
        for (int index = 0; index < functions.size(); index++) {
            indices.put(functions.get(index).entry(), index);
        }
    }

    /** The same program, with other bodies for its functions. */
    public Program withFunctions(List<FunctionCfg> bodies) {
        return new Program(code, bodies, entries, neverReturn, takenByCode, main);
    }

    /** The same program, once more of its functions have been recognised. */
    public Program withModels(FunctionModels models) {
        return models == code.models()
                ? this
                : new Program(code.withModels(models), functions, entries, neverReturn, takenByCode, main);
    }

    public Code code() {
        return code;
    }

    public Image image() {
        return code.image();
    }

    public List<FunctionCfg> functions() {
        return functions;
    }

    /** The number of the function that starts at {@code entry}, or -1. */
    public int indexOf(long entry) {
        return indices.get(entry);
    }

    public @Nullable FunctionCfg functionAt(long entry) {
        int index = indexOf(entry);
        return index < 0 ? null : functions.get(index);
    }

    /** The entry of {@code main}, or 0. */
    public long main() {
        return main;
    }

    public Set<Evidence> evidence(long entry) {
        return entries.evidence(entry);
    }

    /** Why the function's edges, or the landings of what passes it, may be incomplete. */
    public Set<Doubt> doubtsAbout(FunctionCfg function) {
        Set<Doubt> found = EnumSet.noneOf(Doubt.class);
        for (int block = 0; block < function.blockCount(); block++) {
            if (function.isUnresolved(block)) {
                found.add(Doubt.UNRESOLVED_TRANSFER);
            } else if (function.flow(block) == FlowKind.INVALID) {
                found.add(Doubt.UNDECODABLE_CODE);
            }
        }
        if (function.hasDamagedHandlers()) {
            found.add(Doubt.DAMAGED_EXCEPTION_TABLE);
        }
        Doubts recorded = image().warnings().doubts();
        for (Range range : recorded.isEmpty() ? List.<Range>of() : function.extent()) {
            recorded.collect(range, function.partAt(range.start()) != null, found);
        }
        return found;
    }

    /** Whether a call of this function or import may come back. */
    public boolean returns(long callee) {
        return code.returns(callee, neverReturn);
    }

    /** The sorted code addresses and imports that instructions take: functions, stubs and labels alike. */
    public long[] takenByCode() {
        return takenByCode;
    }
}
