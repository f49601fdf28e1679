package org.landfall.calls.classes;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.taken.TakenFunctions;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.rtti.Descriptors;
import org.landfall.rtti.StandardVirtuals;
import org.landfall.rtti.Type;
import org.landfall.rtti.Types;
import org.landfall.rtti.Vtables.Vtable;
import org.landfall.support.Sorted;

/** The vtables of one file: those with a type descriptor, and those without one whose address code stores. */
public final class VirtualTables {
    /** The destructors of an abstract class may be null. */
    private static final int LEADING_NULLS = 2;

    private final int module;
    private final Image image;
    private final int word;
    private final long[] references;
    private final LongUnaryOperator functionAt;
    private final NavigableMap<Long, VirtualTable> sorted = new TreeMap<>();
    private final Long2ObjectMap<VirtualTable> byAddress = new Long2ObjectOpenHashMap<>();
    private final Long2ObjectMap<List<VirtualTable>> byFunction = new Long2ObjectOpenHashMap<>();

    public VirtualTables(
            int module,
            Program program,
            TakenFunctions taken,
            List<FunctionFacts> facts,
            Types types,
            WorkerContext worker) {
        this.module = module;
        image = program.image();
        word = image.wordSize();
        references = program.code().survey().trustedDataReferences();
        functionAt = pointer -> pointer == 0 ? 0 : taken.pointedAt(pointer, worker);
        Descriptors descriptors = new Descriptors(image, types);
        for (Vtable vtable : taken.vtables()) {
            add(vtable.addressPoint(), descriptors.at(vtable.descriptor()), ownSlots(vtable));
        }
        for (FunctionFacts function : facts) {
            for (FunctionFacts.Store store : function.stores()) {
                if (store.value().is(Source.Kind.ADDRESS)
                        && !byAddress.containsKey(store.value().offset())) {
                    addUntyped(store.value().offset());
                }
            }
        }
        sorted.values().forEach(this::index);
    }

    /** A table without a descriptor may follow directly. Something then refers to it, or to its header. */
    private long[] ownSlots(Vtable vtable) {
        long count = (Sorted.after(references, vtable.addressPoint()) - vtable.addressPoint()) / word;
        return Arrays.copyOf(vtable.slots(), (int)
                Math.min(vtable.slots().length, Math.max(count, StandardVirtuals.certainSlots(vtable).length)));
    }

    private void add(long addressPoint, @Nullable Type type, long[] slots) {
        long[] functions = Arrays.stream(slots).map(functionAt).toArray();
        VirtualTable table = new VirtualTable(module, addressPoint, -offsetToTop(addressPoint), type, functions);
        sorted.put(addressPoint, table);
        byAddress.put(addressPoint, table);
    }

    private long offsetToTop(long addressPoint) {
        return (int) image.pointerAt(addressPoint - 2L * word).orElse(1);
    }

    private void addUntyped(long addressPoint) {
        boolean hasHeader = image.layout().constant().contains(addressPoint)
                && addressPoint % word == 0
                && image.pointerAt(addressPoint - word).orElse(1) == 0
                && offsetToTop(addressPoint) <= 0
                && image.relocationAt(addressPoint - 2L * word) == null;
        LongArrayList slots = new LongArrayList();
        long end = Sorted.after(references, addressPoint);
        for (long cell = addressPoint; hasHeader && cell < end; cell += word) {
            long pointer = image.pointerAt(cell).orElse(-1);
            if (pointer == 0 ? !precedesFunction(cell) : functionAt.applyAsLong(pointer) == 0) {
                break;
            }
            slots.add(pointer);
        }
        if (slots.longStream().anyMatch(pointer -> pointer != 0)) {
            add(addressPoint, null, slots.toLongArray());
        }
    }

    /** Two nulls are destructors, unless they are the header of the next table, which something then refers to. */
    private boolean precedesFunction(long cell) {
        for (int nulls = 1; nulls <= LEADING_NULLS; nulls++) {
            long next = cell + (long) nulls * word;
            if (image.pointerAt(next).orElse(-1) != 0) {
                return !Sorted.contains(references, next)
                        && functionAt.applyAsLong(image.pointerAt(next).orElse(0)) != 0;
            }
        }
        return false;
    }

    private void index(VirtualTable table) {
        for (int slot = 0; slot < table.size(); slot++) {
            List<VirtualTable> holders = byFunction.computeIfAbsent(table.function(slot), key -> new ArrayList<>(1));
            if (holders.isEmpty() || holders.get(holders.size() - 1) != table) {
                holders.add(table);
            }
        }
        byFunction.remove(0);
    }

    /** By address. */
    public Collection<VirtualTable> all() {
        return sorted.values();
    }

    /** The vtables that the function stores at the start of its first argument, in order. */
    public Stream<VirtualTable> storedInThis(FunctionFacts function) {
        return function.stores().stream()
                .filter(store -> store.address().isParameter(0))
                .map(store -> at(store.value()))
                .filter(Objects::nonNull);
    }

    public @Nullable VirtualTable at(long addressPoint) {
        return byAddress.get(addressPoint);
    }

    /** The table whose address is the value, if it is one. */
    public @Nullable VirtualTable at(Pointer value) {
        return value.is(Source.Kind.ADDRESS) ? at(value.offset()) : null;
    }

    /** Whether {@code cell} is a slot of a table. */
    public boolean covers(long cell) {
        Map.Entry<Long, VirtualTable> below = sorted.floorEntry(cell);
        return below != null && cell < below.getKey() + (long) below.getValue().size() * word;
    }

    public List<VirtualTable> holding(long function) {
        return byFunction.getOrDefault(function, List.of());
    }
}
