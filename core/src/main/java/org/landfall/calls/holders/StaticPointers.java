package org.landfall.calls.holders;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.dwarf.DeclarationIndex.Global;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/** Records what the file's data holds when it is loaded: each function pointer, and the type of the place it is in. */
public final class StaticPointers {
    /** The functions in vtables without type descriptors, and in other tables that no type describes. */
    public final LongSet maybeVirtual = new LongOpenHashSet();

    /** The functions in the lists that run at start-up and exit. */
    public final LongSet startUp = new LongOpenHashSet();

    /** The functions in the global offset table, from where code takes their addresses. */
    public final LongSet loadedByCode = new LongOpenHashSet();

    private final TypedProgram typed;
    private final Image image;
    private final PointerFlows flows;

    public StaticPointers(TypedProgram typed, PointerFlows flows, WorkerContext worker) {
        this.typed = typed;
        this.image = typed.image;
        this.flows = flows;
        Ranges vtables = new Ranges(image.symbols().all().stream()
                .filter(symbol ->
                        symbol.name().startsWith("_ZTV") || symbol.name().startsWith("_ZTC"))
                .map(StaticPointers::extent)
                .toList());
        Ranges objects = new Ranges(image.symbols().all().stream()
                .filter(symbol -> symbol.kind() == Symbol.Kind.OBJECT)
                .map(StaticPointers::extent)
                .toList());
        for (long cell : typed.taken.plainCells()) {
            long function = typed.taken.pointedAt(image.pointerAt(cell).orElse(0), worker);
            if (function == 0) {
                continue;
            }
            if (image.layout().startUpLists().contains(cell)) {
                startUp.add(function);
            } else if (image.layout().offsetTables().contains(cell)) {
                loadedByCode.add(function);
            } else if (vtables.contains(cell)) {
                maybeVirtual.add(function);
            } else {
                List<AbstractType> places = placesAt(cell);
                flows.store(AbstractType.of(Kind.FUNCTION, function), places);
                if (places.isEmpty() && !objects.contains(cell)) {
                    maybeVirtual.add(function);
                }
            }
        }
        typed.globals().forEach(this::addDataPointers);
    }

    private static Range extent(Symbol symbol) {
        return new Range(symbol.address(), symbol.address() + symbol.size());
    }

    private List<AbstractType> placesAt(long cell) {
        AbstractType view = typed.viewOf(AbstractType.of(Kind.ADDRESS, cell));
        return view == null ? List.of() : typed.layouts.inside(view.type(), view.offset(), 0, view.field());
    }

    /** An initialiser can cast the address of a record of function pointers, or take that of one of its fields. */
    private void addDataPointers(Global global) {
        int word = image.wordSize();
        long end = global.address() + global.type().size();
        for (long cell = global.address(); cell < end && image.memory().stores(cell, word); cell += word) {
            long value = image.pointerAt(cell).orElse(0);
            boolean isPointer = value != 0 && (!image.positionIndependent() || image.relocationAt(cell) != null);
            AbstractType view = isPointer ? typed.viewOf(AbstractType.of(Kind.ADDRESS, value)) : null;
            if (view != null && !typed.layouts.codeFields(view.type()).isEmpty()) {
                flows.store(view, placesAt(cell));
            }
        }
    }
}
