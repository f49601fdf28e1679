package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.Image;

/** The functions of one image, numbered in address order. */
public final class Program {
    private final Knowledge knowledge;
    private final List<Function> functions;
    private final Long2IntOpenHashMap indices;
    private final long main;

    Program(Knowledge knowledge, List<Function> functions, long main) {
        this.knowledge = knowledge;
        this.functions = functions;
        this.main = main;
        indices = new Long2IntOpenHashMap(functions.size());
        indices.defaultReturnValue(-1);
        for (int index = 0; index < functions.size(); index++) {
            indices.put(functions.get(index).entry(), index);
        }
    }

    /** The same program, with other bodies for its functions. */
    Program withFunctions(List<Function> bodies) {
        return new Program(knowledge, bodies, main);
    }

    public Code code() {
        return knowledge.code;
    }

    public Image image() {
        return knowledge.code.image();
    }

    public List<Function> functions() {
        return functions;
    }

    /** The number of the function that starts at {@code entry}, or -1. */
    public int indexOf(long entry) {
        return indices.get(entry);
    }

    public @Nullable Function functionAt(long entry) {
        int index = indexOf(entry);
        return index < 0 ? null : functions.get(index);
    }

    /** The entry of {@code main}, or 0. */
    public long main() {
        return main;
    }

    public Set<Evidence> evidence(long entry) {
        return knowledge.entries.evidence(entry);
    }

    /** Whether a call of this function or import may come back. */
    public boolean returns(long callee) {
        return knowledge.returns(callee);
    }

    /** The sorted code addresses and imports that instructions take: functions, stubs and labels alike. */
    public long[] takenByCode() {
        return knowledge.takenByCode;
    }
}
