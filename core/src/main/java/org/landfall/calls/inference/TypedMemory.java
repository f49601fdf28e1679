package org.landfall.calls.inference;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.landfall.calls.holders.PointerFlows;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.calls.types.TypedProgram;
import org.landfall.dwarf.DataType;
import org.landfall.support.Range;

/** The loads and stores of one function: in its frame, in static variables, and through typed pointers. */
final class TypedMemory {
    /** How much of the caller's frame an address among the incoming arguments may reach. */
    private static final int ARGUMENT_AREA = 256;

    private final TypedProgram typed;
    private final PointerFlows flows;
    private final Locals locals;
    private final TypeArithmetic arithmetic;
    private final int word;

    /** The parts of the frame that can be reached through addresses that are not followed. */
    private final List<Range> shared = new ArrayList<>();

    /** The function pointers that were put in slots without a function type. */
    private final Long2ObjectMap<Set<AbstractType>> parked = new Long2ObjectOpenHashMap<>();

    /** A store to a variable with a function type, which matters to others only if they can reach the variable. */
    private record Deferred(long offset, AbstractType value, List<AbstractType> places) {}

    private final Set<Deferred> deferred = new HashSet<>();

    TypedMemory(TypedProgram typed, PointerFlows flows, Locals locals, TypeArithmetic arithmetic) {
        this.typed = typed;
        this.flows = flows;
        this.locals = locals;
        this.arithmetic = arithmetic;
        word = typed.abi.wordSize();
    }

    /** Where several types are known for one address, those that have nothing there are outvoted. */
    AbstractTypeSet load(AbstractTypeSet address, TypeState state) {
        if (address.isVague()) {
            return AbstractTypeSet.UNKNOWN;
        }
        List<AbstractType> found = new ArrayList<>(2);
        boolean blind = false;
        boolean missed = false;
        for (AbstractType base : address.list()) {
            List<AbstractType> contents = base.isPointer() || base.isCell() ? load(base, state) : List.of();
            found.addAll(contents);
            missed |= contents.isEmpty() && !base.isNull();
            blind |= base.isVague() || (contents.isEmpty() && base.kind() == Kind.ADDRESS);
        }
        AbstractTypeSet value = AbstractTypeSet.of(found);
        if (address.isExactly(Kind.STACK)) {
            return value;
        }
        AbstractTypeSet telling = value.only(option -> !option.isVague());
        value = telling.list().isEmpty() ? value : telling;
        return blind || (missed && found.isEmpty()) ? value.with(AbstractType.UNKNOWN) : value;
    }

    private List<AbstractType> load(AbstractType base, TypeState state) {
        if (base.isCell()) {
            return List.of(AbstractType.callable(base.type(), base.field()));
        } else if (base.kind() == Kind.VTABLE) {
            return base.stride() == 0 ? inVtable(base) : List.of();
        } else if (base.kind() == Kind.STACK && base.stride() == 0) {
            AbstractTypeSet value = state.slot(base.offset());
            for (AbstractType declared : contents(base, state)) {
                value = locals.refined(value, declared);
            }
            return value.list();
        }
        OptionalLong constant = base.kind() == Kind.ADDRESS && base.stride() == 0
                ? typed.program.code().workers().constants().read(base.offset(), word)
                : OptionalLong.empty();
        List<AbstractType> declared = contents(base, state);
        if (constant.isEmpty() || !declared.isEmpty()) {
            return declared;
        }
        boolean relocated = typed.image.relocationAt(base.offset()) != null;
        return List.of(relocated ? arithmetic.address(constant.getAsLong()) : arithmetic.number(constant.getAsLong()));
    }

    private static List<AbstractType> inVtable(AbstractType cell) {
        for (DataType.VirtualBase base : cell.type().virtualBases()) {
            if (base.cell() == cell.offset()) {
                return List.of(AbstractType.of(Kind.BASE_OFFSET, base.type(), 0));
            }
        }
        return List.of(
                cell.offset() < 0 ? AbstractType.DATA : AbstractType.of(Kind.VIRTUAL, cell.type(), cell.offset()));
    }

    /** What the declared types say that the word at an address holds. */
    private List<AbstractType> contents(AbstractType address, TypeState state) {
        if (address.kind() == Kind.STACK && address.stride() != 0) {
            share(address, state);
        }
        List<AbstractType> contents = new ArrayList<>(1);
        for (AbstractType view : views(address, state)) {
            List<AbstractType> found = address.kind() == Kind.VIEW
                    ? typed.layouts.at(view)
                    : typed.layouts.inside(view.type(), view.offset(), view.stride(), view.field());
            if (found.isEmpty()) {
                flows.miss(view);
            }
            for (AbstractType field : found) {
                if (field.isCode() && view.type().isAggregate()) {
                    flows.access(view, field);
                }
                contents.add(field);
            }
        }
        return contents;
    }

    private List<AbstractType> views(AbstractType address, TypeState state) {
        if (address.kind() == Kind.STACK) {
            return locals.views(address, state);
        }
        AbstractType view = address.kind() == Kind.ADDRESS ? typed.viewOf(address) : address;
        return view != null && view.kind() == Kind.VIEW ? List.of(view) : List.of();
    }

    /** @param displacement the constant in the instruction's address */
    void store(AbstractTypeSet address, long displacement, AbstractTypeSet value, TypeState state) {
        List<AbstractType> places = new ArrayList<>(1);
        boolean blind = false;
        for (AbstractType base : address.list()) {
            places.addAll(base.isPointer() ? contents(base, state) : List.of());
            blind |= base.isVague();
            if (base.kind() == Kind.STACK && base.stride() == 0) {
                boolean certain = address.list().size() == 1;
                state.recentStores |= value.any(AbstractType::isCode) || value.any(AbstractType::isPointer)
                        ? TypeState.storeBit(base.offset())
                        : 0;
                state.setSlot(
                        base.offset(),
                        certain ? value : state.slot(base.offset()).join(value, flows::lose));
            } else if (base.kind() == Kind.STACK) {
                forgetShared(state);
            }
        }
        if (address.isExactly(Kind.STACK)) {
            storeInSlot(address.offset(), places, value, state);
            return;
        }
        move(value, places, state);
        if (blind) {
            lose(value, state);
        }
        if ((blind || places.isEmpty()) && value.list().contains(AbstractType.UNKNOWN)) {
            flows.blindOffsets.add(displacement);
        }
    }

    private void storeInSlot(long offset, List<AbstractType> places, AbstractTypeSet value, TypeState state) {
        boolean holdsCode = places.stream().anyMatch(AbstractType::isCode);
        if (holdsCode) {
            value.list().forEach(option -> deferred.add(new Deferred(offset, option, places)));
        }
        for (AbstractType option : value.list()) {
            if (option.isCode() && !holdsCode) {
                parked.computeIfAbsent(offset, key -> new HashSet<>()).add(option);
            } else if (option.isPointer() && !holdsCode && isShared(offset)) {
                move(AbstractTypeSet.of(option), places, state);
            }
        }
    }

    /** The value goes into a word that may be any of {@code places}, where this function loses sight of it. */
    void move(AbstractTypeSet value, List<AbstractType> places, TypeState state) {
        for (AbstractType option : value.list()) {
            if (option.kind() == Kind.STACK) {
                share(option, state);
            }
            List<AbstractType> views = option.isPointer() ? views(option, state) : List.of();
            for (AbstractType moved : views.isEmpty() ? List.of(option) : views) {
                flows.store(moved, places);
            }
        }
    }

    void lose(AbstractTypeSet value, TypeState state) {
        if (!value.isVague()) {
            move(value, List.of(), state);
        }
    }

    /** Something other than a whole word is written: {@code size} bytes, or any number if that is 0. */
    void overwrite(AbstractTypeSet address, long size, TypeState state) {
        for (AbstractType base : address.list()) {
            if (size == 0 || size >= word) {
                views(base, state).forEach(view -> flows.overwrite(view, size));
            }
            if (base.kind() == Kind.STACK && (size == 0 || base.stride() != 0)) {
                share(base, state);
                forgetShared(state);
            } else if (base.kind() == Kind.STACK) {
                state.forget(offset -> offset > base.offset() - word && offset < base.offset() + size);
            }
        }
    }

    /** An object that no entry describes may reach up to the top of the frame. */
    private void share(AbstractType stack, TypeState state) {
        List<AbstractType> views = locals.views(stack, state);
        if (views.isEmpty()) {
            share(new Range(stack.offset(), stack.offset() < 0 ? 0 : stack.offset() + ARGUMENT_AREA));
        }
        for (AbstractType view : views) {
            long start = stack.offset() - view.offset();
            share(new Range(start, start + view.type().size()));
        }
    }

    private void share(Range range) {
        if (shared.stream().noneMatch(known -> known.start() <= range.start() && range.end() <= known.end())) {
            shared.add(range);
        }
    }

    private boolean isShared(long offset) {
        for (int index = 0; index < shared.size(); index++) {
            if (shared.get(index).contains(offset)) {
                return true;
            }
        }
        return false;
    }

    int sharedCount() {
        return shared.size();
    }

    /** Other code may have written them. */
    void forgetShared(TypeState state) {
        if (!shared.isEmpty()) {
            state.forget(this::isShared);
        }
    }

    /** Reports the function pointers that other code can find in the frame. */
    void finish() {
        for (Long2ObjectMap.Entry<Set<AbstractType>> slot : parked.long2ObjectEntrySet()) {
            if (isShared(slot.getLongKey())) {
                slot.getValue().forEach(flows::lose);
            }
        }
        for (Deferred store : deferred) {
            // A record is also copied by instructions that are not modelled, without its address being taken.
            if (isShared(store.offset())
                    || store.places().stream().anyMatch(place -> !place.field().isEmpty())) {
                flows.store(store.value(), store.places());
            }
        }
    }
}
