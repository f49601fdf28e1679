package org.landfall.cfg.model;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.image.Image;

/** The functions of one image, numbered in address order. */
public final class Program {
    private final DiscoveryState discovery;
    private final List<FunctionCfg> functions;
    private final Long2IntOpenHashMap indices;
    private final long main;

    public Program(DiscoveryState discovery, List<FunctionCfg> functions, long main) {
        this.discovery = discovery;
        this.functions = functions;
        this.main = main;
        indices = new Long2IntOpenHashMap(functions.size());
        indices.defaultReturnValue(-1);
        for (int index = 0; index < functions.size(); index++) {
            indices.put(functions.get(index).entry(), index);
        }
    }

    /** The same program, with other bodies for its functions. */
    public Program withFunctions(List<FunctionCfg> bodies) {
        return new Program(discovery, bodies, main);
    }

    public Code code() {
        return discovery.code;
    }

    public Image image() {
        return discovery.code.image();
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
        return discovery.entries.evidence(entry);
    }

    /** Whether a call of this function or import may come back. */
    public boolean returns(long callee) {
        return discovery.returns(callee);
    }

    /** The sorted code addresses and imports that instructions take: functions, stubs and labels alike. */
    public long[] takenByCode() {
        return discovery.takenByCode;
    }
}
