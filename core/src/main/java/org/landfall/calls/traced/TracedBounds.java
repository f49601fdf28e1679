package org.landfall.calls.traced;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.classes.Kinship;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.Trace;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.registers.SiteUse;
import org.landfall.calls.sets.Callee;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.SharedSet;
import org.landfall.calls.taken.UntypedSets;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.ir.Abi;
import org.landfall.rtti.Type;
import org.landfall.support.Lazy;
import org.landfall.support.Sorted;

/** Narrows the sets that need no types, by what the facts show of each call and of each address. Thread-safe. */
final class TracedBounds {
    private static final String METHOD = "vtable-slot";
    private static final int MAX_BLOCKS = 1000;
    private static final int MAX_OTHER_CALLS = 3;
    private static final int MAX_STORES = 256;

    /** With a {@code part}, of the vtables of that {@link Kinship} alone. */
    private record Slot(Shape call, @Nullable Type part) {}

    /** @param largest the offset of the last slot that the table is known to have */
    private record Shape(long offset, long largest, SiteUse use, boolean hasArguments) {}

    private final TracedFile file;
    private final Lazy<Trace> trace;
    private final UntypedSets sets;
    private final Map<Slot, Group> inTables = new ConcurrentHashMap<>();
    private final Map<SiteUse, Group> exportedMethods = new ConcurrentHashMap<>();
    private final Map<Long, long[]> inData = new ConcurrentHashMap<>();
    private final long[] cells;
    private final Lazy<long[]> foreignVirtuals;
    private final Arities arities;
    private final Kinship kinship;
    private final LongSet calledDirectly = new LongOpenHashSet();

    TracedBounds(TracedFile file, Lazy<Trace> trace, UntypedSets untyped, AddressUses uses, Arities arities) {
        this.arities = arities;
        this.file = file;
        this.trace = trace;
        sets = untyped.withOnlyVirtual(uses::isOnlyCompared);
        cells = Arrays.stream(file.taken.plainCells())
                .filter(cell -> file.isProgramData(cell) || file.tables.covers(cell))
                .toArray();
        foreignVirtuals = new Lazy<>(() -> ForeignVirtuals.in(file, uses::isCompared));
        kinship = new Kinship(file.tables.all());
        for (FunctionCfg function : file.program.functions()) {
            for (int block = 0; block < function.blockCount(); block++) {
                for (int index = 0; index < function.calleeCount(block); index++) {
                    calledDirectly.add(function.callee(block, index));
                }
            }
        }
    }

    boolean isCalledDirectly(long function) {
        return calledDirectly.contains(function);
    }

    /** Whether nothing but a vtable leads to the function, so that its object is of a class that has it. */
    boolean isOnlyVirtual(long function) {
        return !sets.isPlain(function)
                && !calledDirectly.contains(function)
                && file.image().symbols().at(function).stream().noneMatch(Symbol::exported);
    }

    SharedSet of(FunctionFacts caller, CallFact call, SiteUse use, Choice choice) {
        long slot = UntypedSets.slotOf(caller.function(), call.block());
        if (call.receiver() >= 0 && choice.isVirtual()) {
            Shape shape = new Shape(call.slot().offset(), largestSlotBefore(caller, call), use, hasArguments(call));
            return virtual(shape, choice.relatives());
        } else if (call.receiver() >= 0) {
            return sets.of(slot, use);
        }
        return call.target().choices().stream().allMatch(target -> isPlain(target, caller, call))
                        && call.target().mayPoint()
                ? sets.plain(use)
                : sets.of(slot, use);
    }

    /** One register may be left set by a division or a block move. Two that hold known values are meant for the callee. */
    private static boolean hasArguments(CallFact call) {
        return call.isMeant(1) && call.isMeant(2) && !call.argument(2).is(Source.Kind.NOTHING);
    }

    /**
     * Of the virtual functions that use no argument, only a destructor stores its own vtable in its first parameter. One
     * that returns an object may too, and can be told apart only where the convention has it return that address.
     */
    private boolean isDestructor(long function) {
        FunctionFacts facts = file.factsAt(function);
        Abi abi = file.program.code().abi();
        if (facts == null || arities.of(function) != 1 || abi.arguments().contains(abi.result())) {
            return false;
        }
        boolean returnsObject = facts.results().get(0).choices().stream().anyMatch(result -> result.isParameter(0));
        return !returnsObject && file.tables.storedInThis(facts).anyMatch(file.tables.holding(function)::contains);
    }

    /** Whether the target is loaded from a record that is itself passed, and so from no vtable. */
    private boolean isPlain(Pointer target, FunctionFacts caller, CallFact call) {
        if (!target.isExactly(Source.Kind.LOAD)) {
            return false;
        }
        Pointer address = target.source().address();
        Pointer first = call.argument(0);
        if (address.is(Source.Kind.FRAME)) {
            return first.is(Source.Kind.FRAME)
                    && address.offset() > first.offset()
                    && !spillsVirtual(caller, address.offset(), call);
        }
        // Another register than the first may still hold the table that the target was loaded from.
        return isFieldOf(address, first) || (isFieldOf(address, call.argument(1)) && call.isMeant(1));
    }

    private static boolean isFieldOf(Pointer field, Pointer record) {
        return !field.is(Source.Kind.ADDRESS) && record.source() == field.source() && field.offset() > record.offset();
    }

    /** Whether a word of the frame may get a function from the vtable of what can be the object of the call. */
    private boolean spillsVirtual(FunctionFacts function, long word, CallFact call) {
        List<Pointer> second = call.argument(1).choices();
        List<FunctionFacts.Store> stores = file.indexOf(function).storesInFrame(word);
        return stores.size() > MAX_STORES
                || stores.stream()
                        .flatMap(store -> store.value().choices().stream())
                        .flatMap(TracedBounds::loadedFrom)
                        .flatMap(TracedBounds::loadedFrom)
                        .anyMatch(object -> object.is(Source.Kind.FRAME) || second.contains(object));
    }

    private static Stream<Pointer> loadedFrom(Pointer value) {
        return value.is(Source.Kind.LOAD) ? value.source().address().choices().stream() : Stream.empty();
    }

    private SharedSet virtual(Shape call, List<VirtualTable> relatives) {
        SiteUse use = call.use();
        List<@Nullable Type> parts =
                relatives.stream().map(kinship::partOf).distinct().toList();
        boolean isProven = !parts.isEmpty() && parts.stream().allMatch(Objects::nonNull);
        List<Group> groups = new ArrayList<>();
        for (Type part : isProven ? parts : Collections.<@Nullable Type>singletonList(null)) {
            groups.add(inTables.computeIfAbsent(new Slot(call, part), key -> admitted(members(key), use)));
        }
        groups.add(exportedMethods.computeIfAbsent(use, key -> admitted(Arrays.stream(foreignVirtuals.get()), use)));
        return sets.shared.set(isProven ? "related-classes" : METHOD, call.offset(), groups);
    }

    private LongStream inData(long offset) {
        return Arrays.stream(inData.computeIfAbsent(
                offset,
                key -> Arrays.stream(cells)
                        .filter(cell -> mayStartTable(cell - offset))
                        .map(file::functionIn)
                        .toArray()));
    }

    private Group admitted(LongStream functions, SiteUse use) {
        return sets.shared.group(Sorted.of(functions
                .filter(function -> function != 0 && use.admits(sets.needsOf(function)))
                .toArray()));
    }

    /** What vtables hold at the offset. A table in plain data may be one too, or may have been made by hand. */
    private LongStream members(Slot slot) {
        int word = file.image().wordSize();
        Stream<VirtualTable> tables = slot.part() == null ? file.tables.all().stream() : kinship.tablesOf(slot.part());
        Shape call = slot.call();
        LongStream virtual = tables.filter(table -> table.mayBeLonger() || table.size() > call.largest() / word)
                .mapToLong(table -> table.function(call.offset() / word))
                .filter(function -> !(call.hasArguments() && isDestructor(function)));
        LongStream stored = trace.get().storedAt(call.offset()).stream()
                .flatMap(Set::stream)
                .filter(target -> target.module() == file.index)
                .mapToLong(Callee::address)
                .filter(function -> slot.part() == null && sets.isPlain(function));
        return LongStream.concat(virtual, LongStream.concat(inData(call.offset()), stored));
    }

    /** The table has every slot that a call on the same object has used on each path to this one. */
    private long largestSlotBefore(FunctionFacts caller, CallFact call) {
        Pointer slot = call.slot();
        FunctionCfg function = caller.function();
        boolean isOneObject = slot.is(Source.Kind.LOAD)
                && !slot.source().address().is(Source.Kind.LOAD)
                && slot.source().address().stride() == 0;
        if (!isOneObject || function.blockCount() > MAX_BLOCKS || function.hasUnresolvedJump()) {
            return slot.offset();
        }
        return file.indexOf(caller).callsThrough(slot.source()).stream()
                .filter(other -> other.slot().offset() > slot.offset() && other.receiver() >= 0)
                .sorted(Comparator.comparingLong(other -> -other.slot().offset()))
                .limit(MAX_OTHER_CALLS)
                .filter(other -> dominates(function, other.block(), call.block()))
                .mapToLong(other -> other.slot().offset())
                .findFirst()
                .orElse(slot.offset());
    }

    private static boolean dominates(FunctionCfg function, int first, int second) {
        BitSet seen = new BitSet();
        seen.set(first);
        function.reach(function.entryBlock(), edge -> true, seen);
        return !seen.get(second);
    }

    /** A vtable without a descriptor follows a null, and code may reach it from the start of its group. */
    private boolean mayStartTable(long address) {
        Image image = file.image();
        boolean followsNull = image.layout().constant().contains(address)
                && image.pointerAt(address - image.wordSize()).orElse(1) == 0;
        return followsNull || Sorted.contains(file.program.code().survey().dataReferences(), address);
    }
}
