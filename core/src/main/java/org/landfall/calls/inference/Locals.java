package org.landfall.calls.inference;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.calls.types.Holder;
import org.landfall.calls.types.Layouts;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.Storage;
import org.landfall.dwarf.Subprogram.Local;
import org.landfall.support.Range;

/** What the debug entries of one function say of its registers and its frame, at the instruction being run. */
final class Locals {
    private static final int MAX_VIEWS = 8;

    /** During {@code code}, the register holds such a value. */
    private static final class Seed {
        final Range code;
        final int register;
        final AbstractType value;

        /** The latest result of applying it, which applying it again would not change. */
        AbstractTypeSet applied = AbstractTypeSet.NONE;

        Seed(Range code, int register, AbstractType value) {
            this.code = code;
            this.register = register;
            this.value = value;
        }
    }

    private final TypedProgram typed;
    private final FunctionCfg function;
    private final @Nullable Storage frameBase;
    private final List<@Nullable List<Seed>> seedsByBlock;
    private final List<@Nullable List<Local>> inMemoryByBlock;
    private final Predecessors predecessors;
    private List<Seed> seeds = List.of();
    private List<Local> inMemory = List.of();
    private long address;
    private boolean merged;

    Locals(
            TypedProgram typed,
            FunctionCfg function,
            Predecessors predecessors,
            @Nullable Storage frameBase,
            List<Local> locals) {
        this.typed = typed;
        this.function = function;
        this.frameBase = frameBase;
        seedsByBlock = new ArrayList<>(Collections.nCopies(function.blockCount(), null));
        inMemoryByBlock = new ArrayList<>(Collections.nCopies(function.blockCount(), null));
        this.predecessors = predecessors;
        for (Local local : locals) {
            int register = typed.abi.dwarfRegister(local.storage().base());
            if (local.storage().inMemory()) {
                add(inMemoryByBlock, local.code(), local);
            }
            for (AbstractType value : register < 0 || register == typed.abi.stackPointer()
                    ? List.<AbstractType>of()
                    : registerValues(local)) {
                add(seedsByBlock, local.code(), new Seed(local.code(), register, value));
            }
        }
    }

    /**
     * A compiler merges calls that end alike, and keeps the entries of only one. The types that the paths bring with
     * them still hold in such a block, but those that are declared in it may not.
     */
    private boolean mayBeMerged(int block) {
        return function.isOpen(block) && predecessors.ordinary(block).size() > 1;
    }

    private List<AbstractType> registerValues(Local local) {
        Storage storage = local.storage();
        DataType type = local.type();
        if (storage.inMemory()) {
            boolean telling = type.isAggregate() && !storage.isPiece();
            return telling ? List.of(AbstractType.of(Kind.VIEW, type, -storage.offset())) : List.of();
        }
        List<AbstractType> values = typed.layouts.inside(type, storage.position(), 0, "");
        if (storage.offset() != 0) {
            return values.stream()
                    .filter(value -> value.kind() == Kind.VIEW)
                    .map(value -> value.plus(-storage.offset(), 0))
                    .toList();
        }
        // A record that lives in registers has no stores that could be seen, so its fields prove nothing.
        return values.stream()
                .map(value -> value.isCode() ? AbstractType.callable(value.type(), "") : value)
                .toList();
    }

    private <T> void add(List<@Nullable List<T>> byBlock, Range code, T item) {
        int found = function.blockAt(code.start());
        for (int block = found >= 0 ? found : Math.max(0, -found - 2); block < byBlock.size(); block++) {
            if (function.start(block) >= Math.max(code.end(), code.start() + 1)) {
                return;
            }
            List<T> items = byBlock.get(block);
            if (items == null) {
                items = new ArrayList<>();
                byBlock.set(block, items);
            }
            items.add(item);
        }
    }

    void enter(int block) {
        List<Seed> own = seedsByBlock.get(block);
        List<Local> stored = inMemoryByBlock.get(block);
        merged = mayBeMerged(block);
        seeds = own == null || merged ? List.of() : own;
        inMemory = stored == null ? List.of() : stored;
    }

    /** Moves to an instruction, and gives the registers the types that are declared for them there. */
    @SuppressWarnings("ReferenceEquality") // Only a shortcut.
    void seed(long instruction, TypeState state) {
        address = instruction;
        for (int index = 0; index < seeds.size(); index++) {
            Seed seed = seeds.get(index);
            AbstractTypeSet held = state.registers[seed.register];
            if (held != seed.applied && (seed.code.contains(address) || seed.code.start() == address)) {
                seed.applied = refined(held, seed.value);
                state.registers[seed.register] = seed.applied;
            }
        }
    }

    /** A function pointer keeps its origin, whatever it is cast to. A data pointer gains a further view. */
    AbstractTypeSet refined(AbstractTypeSet value, AbstractType declared) {
        if (declared.isVague()) {
            return value.equals(AbstractTypeSet.UNKNOWN) ? AbstractTypeSet.DATA : value;
        }
        // What is read through a pointer of unknown type may come from any field.
        boolean anywhere =
                declared.isCode() && declared.field().isEmpty() && value.list().contains(AbstractType.UNKNOWN);
        AbstractType typedValue = anywhere ? AbstractType.callable(declared.type(), Holder.ANY) : declared;
        if (value.isVague()) {
            return AbstractTypeSet.of(typedValue);
        } else if (!value.any(AbstractType::isVague) && declared.isCode() && value.any(AbstractType::isCode)) {
            return isCast(value, declared) ? value.with(AbstractType.callable(declared.type(), Holder.CAST)) : value;
        } else if (!value.any(AbstractType::isVague) && !declared.isCode() && shows(value, declared)) {
            return value;
        } else if (value.isExactly(Kind.NUMBER) || (value.isExactly(Kind.STACK) && declared.offset() != 0)) {
            return value;
        }
        return value.only(option -> !option.isVague()).with(typedValue);
    }

    private static boolean isCast(AbstractTypeSet value, AbstractType declared) {
        String key = declared.type().signature().key();
        return value.any(option -> option.kind() == Kind.CALLABLE
                && !option.type().signature().key().equals(key));
    }

    private boolean shows(AbstractTypeSet value, AbstractType declared) {
        if (value.any(option -> option.covers(declared)) || value.list().size() >= MAX_VIEWS) {
            return true;
        }
        return value.any(AbstractType::isPointer)
                && declared.kind() == Kind.VIEW
                && !value.any(option -> !option.isNull()
                        && !(option.kind() == Kind.VIEW
                                && typed.layouts.startsAt(option.plus(-declared.offset(), 0), declared.type())));
    }

    /** An optimiser may leave a function pointer where it was to be loaded from, and say that the variable is there. */
    AbstractTypeSet loadedThrough(int register, long displacement, AbstractTypeSet value) {
        for (int index = 0; index < inMemory.size() && value.any(AbstractType::isVague) && !merged; index++) {
            Local local = inMemory.get(index);
            Storage storage = local.storage();
            boolean isThere = storage.offset() == displacement
                    && typed.abi.dwarfRegister(storage.base()) == register
                    && local.code().contains(address);
            if (isThere
                    && !storage.isPiece()
                    && Layouts.valueOf(local.type(), "").isCode()) {
                return refined(value, Layouts.valueOf(local.type(), ""));
            }
        }
        return value;
    }

    /** The variables in scope that a stack address lies in, each as a view. */
    List<AbstractType> views(AbstractType stack, TypeState state) {
        List<AbstractType> views = new ArrayList<>(1);
        for (int index = 0; index < inMemory.size(); index++) {
            Local local = inMemory.get(index);
            AbstractTypeSet base =
                    local.code().contains(address) ? baseOf(local.storage(), state) : AbstractTypeSet.NONE;
            long offset = base.isExactly(Kind.STACK)
                    ? stack.offset() - base.offset() - local.storage().offset()
                    : -1;
            long size = local.storage().isPiece() ? 1 : local.type().size();
            if (offset >= 0 && offset < size && stack.stride() < size) {
                views.add(new AbstractType(
                        Kind.VIEW, local.type(), "", offset + local.storage().position(), stack.stride()));
            }
        }
        return views;
    }

    private AbstractTypeSet baseOf(Storage storage, TypeState state) {
        int base = storage.base();
        if (base == Storage.FRAME_BASE && frameBase != null) {
            int register = typed.abi.dwarfRegister(frameBase.base());
            AbstractTypeSet value = frameBase.base() == Storage.FRAME_ADDRESS
                    ? AbstractTypeSet.of(AbstractType.of(Kind.STACK, 0))
                    : valueOf(register, state);
            if (!value.isExactly(Kind.STACK)) {
                return AbstractTypeSet.NONE;
            }
            long offset = register == typed.abi.stackPointer() ? state.bodyStackPointer : value.offset();
            return AbstractTypeSet.of(AbstractType.of(Kind.STACK, offset + frameBase.offset()));
        }
        return valueOf(typed.abi.dwarfRegister(base), state);
    }

    private static AbstractTypeSet valueOf(int register, TypeState state) {
        return register < 0 ? AbstractTypeSet.NONE : state.registers[register];
    }
}
