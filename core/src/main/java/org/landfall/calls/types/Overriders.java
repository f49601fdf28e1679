package org.landfall.calls.types;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.Signature;
import org.landfall.rtti.Vtables.Vtable;
import org.landfall.support.Sorted;
import org.landfall.support.Worklist;

/**
 * Finds what a virtual call on a class can reach. Vtables with type descriptors say so themselves, thunks and inherited
 * methods included. For the others, the methods are matched by their class and their name.
 */
public final class Overriders {
    private static final int MAX_ANCESTORS = 1024;

    /** The plain names of a class and its bases; {@code complete} if each of them has a definition. */
    private record Lineage(String name, Set<String> names, boolean complete, boolean hasVirtualBase) {}

    private record Call(String type, String method, long slot) {}

    private final TypedProgram typed;
    private final WorkerContext worker;
    private final long[] undescribed;
    private final Map<DataType, Lineage> lineages = new HashMap<>();
    private final Map<Call, long[]> known = new HashMap<>();

    public Overriders(TypedProgram typed, LongSet maybeVirtual, WorkerContext worker) {
        this.typed = typed;
        this.worker = worker;
        undescribed = Sorted.of(maybeVirtual);
    }

    /** The method that the class or one of its primary bases declares for a vtable index, if one does. */
    public static @Nullable Signature methodIn(DataType type, long index) {
        Deque<DataType> pending = new ArrayDeque<>(List.of(type));
        for (int steps = 0; steps < MAX_ANCESTORS && !pending.isEmpty(); steps++) {
            DataType next = pending.pop();
            for (Signature method : next.virtualMethods()) {
                if (method.slot() == index && !isDestructor(method)) {
                    return method;
                }
            }
            next.members().stream()
                    .filter(member -> member.isBase() && member.offset() == 0)
                    .forEach(base -> pending.push(base.type()));
        }
        return null;
    }

    /** A destructor has two slots, and compilers state neither reliably. */
    private static boolean isDestructor(Signature method) {
        return method.name().startsWith("~");
    }

    /** Sorted. {@code slot} is an offset in bytes. */
    public long[] of(DataType type, long slot) {
        Call call = new Call((type.isStandard() ? "std::" : "") + type.name(), type.someMethodSymbol(), slot);
        return known.computeIfAbsent(call, key -> find(type, slot));
    }

    private long[] find(DataType type, long slot) {
        long index = slot / typed.abi.wordSize();
        LongArrayList found = new LongArrayList();
        List<Vtable> vtables = typed.classes.vtablesOf(type);
        for (Vtable vtable : vtables == null ? List.<Vtable>of() : vtables) {
            long pointer = index < vtable.slots().length ? vtable.slots()[(int) index] : 0;
            long function = pointer == 0 ? 0 : typed.taken.pointedAt(pointer, worker);
            if (function != 0) {
                found.add(function);
            }
        }
        Signature declared = methodIn(type, index);
        for (long function : vtables == null ? Sorted.union(undescribed, typed.taken.inSlot(slot)) : undescribed) {
            List<Signature> signatures = typed.signaturesOf(function);
            if (signatures.isEmpty()
                    || signatures.stream()
                            .anyMatch(each -> fills(function, each, declared, index) && isRelated(each, type))) {
                found.add(function);
            }
        }
        return Sorted.of(found);
    }

    private boolean fills(long function, Signature method, @Nullable Signature declared, long index) {
        if (!method.isMethod()) {
            return false;
        } else if (declared != null) {
            return method.name().equals(declared.name())
                    && method.parameters().size() == declared.parameters().size();
        }
        return isDestructor(method)
                || method.slot() == index
                || method.slot() == Signature.NO_SLOT
                || typed.isThunk(function);
    }

    /** Through a virtual base, a sibling class can supply the final overrider. */
    private boolean isRelated(Signature method, DataType type) {
        Lineage called = lineageOf(type);
        Lineage own = lineageOf(method.parameters().get(0).target());
        return own.names().contains(called.name())
                || called.names().contains(own.name())
                || !own.complete()
                || !called.complete()
                || (own.hasVirtualBase() && called.hasVirtualBase());
    }

    private Lineage lineageOf(DataType type) {
        return lineages.computeIfAbsent(type, Overriders::trace);
    }

    private static Lineage trace(DataType type) {
        Worklist<DataType> classes = new Worklist<>();
        classes.add(type);
        boolean allRead = classes.drain(MAX_ANCESTORS, next -> {
            next.virtualBases().forEach(base -> classes.add(base.type()));
            next.members().stream().filter(DataType.Member::isBase).forEach(base -> classes.add(base.type()));
        });
        List<DataType> all = classes.items();
        return new Lineage(
                type.plainName(),
                all.stream().map(DataType::plainName).collect(Collectors.toSet()),
                allRead && all.stream().noneMatch(DataType::isIncomplete),
                all.stream().anyMatch(each -> !each.virtualBases().isEmpty()));
    }
}
