package org.landfall.calls.points;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.classes.VirtualTables;
import org.landfall.calls.facts.FactIndex;
import org.landfall.calls.facts.FactReader;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.taken.TakenFunctions;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.image.Layout;
import org.landfall.rtti.Types;

/** One module, with what tracing starts from. Files compare by identity. */
public final class TracedFile {
    /** The position among the modules. */
    public final int index;

    public final Program program;
    public final TakenFunctions taken;
    /** In the order of the program's functions. */
    public final List<FunctionFacts> facts;

    public final VirtualTables tables;

    private final Map<FunctionCfg, FactIndex> indexes = new ConcurrentHashMap<>();

    public TracedFile(int index, Program program, TakenFunctions taken, Types types, boolean bindsImports) {
        this.index = index;
        this.program = program;
        this.taken = taken;
        facts = FactReader.readAll(program, bindsImports);
        tables =
                program.code().workers().with(worker -> new VirtualTables(index, program, taken, facts, types, worker));
    }

    public Image image() {
        return program.image();
    }

    /**
     * Whether a cell that holds a function belongs to the program's variables, and not to a table of the toolchain's.
     */
    public boolean isProgramData(long cell) {
        Layout layout = image().layout();
        return !tables.covers(cell)
                && !layout.startUpLists().contains(cell)
                && !layout.offsetTables().contains(cell);
    }

    public @Nullable FunctionFacts factsAt(long entry) {
        int position = program.indexOf(entry);
        return position < 0 ? null : facts.get(position);
    }

    public FactIndex indexOf(FunctionFacts function) {
        return indexes.computeIfAbsent(function.function(), key -> new FactIndex(function));
    }

    /** Whether the value is the address of a function of this file. */
    public boolean isFunction(Pointer value) {
        return value.is(Source.Kind.ADDRESS) && program.indexOf(value.offset()) >= 0;
    }

    /** The function or import that the pointer in {@code cell} calls, or 0. */
    public long functionIn(long cell) {
        return functionAt(image().pointerAt(cell).orElse(0));
    }

    /** The function or import that a pointer to {@code address} calls, or 0. */
    public long functionAt(long address) {
        return program.indexOf(address) >= 0
                ? address
                : program.code().workers().with(worker -> taken.pointedAt(address, worker));
    }
}
