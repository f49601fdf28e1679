package org.landfall.cfg.resolve;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.cfg.model.Resolution;
import org.landfall.cfg.survey.Fragment;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.image.Symbol;
import org.landfall.support.Limit;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.values.Table;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Value;
import org.landfall.values.ValueSet;

/** Finds the functions that a value can point to. */
final class PointerTargets {
    private static final int MAX_LISTED = Limit.CONSTANT_TABLE_ENTRIES.value;
    private static final int MAX_VTABLE_SIZE = 1 << 16;

    private final DiscoveryState discovery;
    private final Code code;
    private final Image image;
    private final WorkerContext worker;

    PointerTargets(DiscoveryState discovery, WorkerContext worker) {
        this.discovery = discovery;
        this.code = discovery.code;
        this.image = code.image();
        this.worker = worker;
    }

    /** Whether looking further back could not improve on what {@code value} shows. */
    boolean isSettled(Value value) {
        Term term = value.term();
        if (isVirtual(term)) {
            return !isStackSlot(term.left().unwrapped().base().left().unwrapped());
        }
        return term.is(Kind.CONSTANT) || (term.is(Kind.LOAD) && term.left().is(Kind.CONSTANT));
    }

    /** Whether the value is loaded through a pointer. Looking further back can only show that to be a constant. */
    boolean isField(Value value) {
        return value.term().is(Kind.LOAD) && !isStackSlot(value.term().left().unwrapped());
    }

    /** Whether the value is loaded at a fixed offset from a register, and so by no index. */
    boolean isPlainLoad(Value value) {
        return value.term().is(Kind.LOAD)
                && value.term().left().unwrapped().base().is(Kind.INITIAL);
    }

    /** The frame pointer may also be an ordinary register, but then it is seldom used with a negative offset. */
    private boolean isStackSlot(Term address) {
        return address.usesInitial(code.abi().stackPointer())
                || (address.usesInitial(code.abi().framePointer()) && address.offset() < 0);
    }

    private boolean isVirtual(Term term) {
        if (!term.is(Kind.LOAD) || term.number() != image.wordSize()) {
            return false;
        }
        Term table = term.left().unwrapped().base();
        long slot = term.left().unwrapped().offset();
        return table.is(Kind.LOAD) && slot >= 0 && slot < MAX_VTABLE_SIZE && slot % image.wordSize() == 0;
    }

    /** Whether the term is a pointer that was loaded, plus the 32-bit offset that lies at a fixed distance from it. */
    private boolean isRelativeVirtual(Term term) {
        Term sum = term.unwrapped();
        return sum.is(Kind.ADD) && (isOffsetFrom(sum.left(), sum.right()) || isOffsetFrom(sum.right(), sum.left()));
    }

    private boolean isOffsetFrom(Term table, Term offset) {
        Term load = offset.is(Kind.SIGN_EXTEND) ? offset.left() : offset;
        if (!table.is(Kind.LOAD) || isStackSlot(table.left().unwrapped()) || !load.is(Kind.LOAD)) {
            return false;
        }
        Term entry = load.left().unwrapped();
        return load.number() == Integer.BYTES
                && entry.base().equals(table)
                && entry.offset() >= 0
                && entry.offset() < MAX_VTABLE_SIZE;
    }

    Resolution of(Value value) {
        Term term = value.term();
        Relocation slot = slotOf(value);
        if (slot != null && slot.kind() == Relocation.Kind.RESOLVER) {
            return IfuncResolvers.choices(slot.value(), discovery, worker);
        }
        long[] listed = functions(value.numbers());
        if (listed != null) {
            boolean isSlot = slot != null && slot.kind() != Relocation.Kind.POINTER;
            String method = isSlot ? Indirect.GOT : term.is(Kind.LOAD) ? Indirect.CONSTANT_TABLE : Indirect.CONSTANT;
            return Resolution.toCallees(Status.EXACT, method, listed);
        } else if (isVirtual(term)) {
            return Resolution.virtual(term.left().unwrapped().offset());
        }
        if (isRelativeVirtual(term)) {
            return Resolution.of(Status.BOUNDED, Indirect.RELATIVE_VTABLE, Rest.POINTER);
        }
        Resolution inTable = term.is(Kind.LOAD) ? inConstantTables(value.tables()) : null;
        if (inTable != null) {
            return inTable;
        }
        return isComputed(term)
                ? Resolution.of(Status.UNRESOLVED, Indirect.COMPUTED, Rest.POINTER)
                : Resolution.pointer();
    }

    private @Nullable Relocation slotOf(Value value) {
        OptionalLong address =
                value.term().is(Kind.LOAD) ? value.with(value.term().left()).number() : OptionalLong.empty();
        return address.isPresent() ? image.relocationAt(address.getAsLong()) : null;
    }

    /** Sums and shifts make addresses that nobody took. Masks and exclusive ors only undo a tag or a disguise. */
    static boolean isComputed(Term term) {
        return switch (term.kind()) {
            case ADD, MULTIPLY, SHIFT_LEFT, SHIFT_RIGHT, SIGNED_SHIFT_RIGHT, SIGN_EXTEND -> true;
            case AND -> isComputed(term.left());
            default -> false;
        };
    }

    /** The members of {@code numbers} past their stubs, or null unless each is a function, an import or null. */
    private long @Nullable [] functions(ValueSet numbers) {
        if (numbers.count() > MAX_LISTED) {
            return null;
        }
        LongArrayList functions = new LongArrayList();
        for (long address : numbers.members()) {
            if (isFunction(address)) {
                functions.add(code.destination(address, worker));
            } else if (address != 0) {
                return null;
            }
        }
        return Sorted.of(functions);
    }

    private boolean isFunction(long address) {
        if (!image.isCode(address)) {
            return image.imports().contains(address);
        }
        Fragment fragment = code.survey().fragmentAt(address);
        boolean mayStart = fragment == null && !discovery.entries.isInListedFunction(address);
        return (mayStart || discovery.entries.contains(address)) && !discovery.labels.contains(address);
    }

    /** An index without bounds still stays in its array, and an array lies within one section. */
    private @Nullable Resolution inConstantTables(List<Table> tables) {
        LongArrayList functions = new LongArrayList();
        for (Table table : tables) {
            Range section = image.layout().constantSections().around(table.base());
            // A base with a constant folded into it may lie in another section than its array does.
            boolean startsArray = Sorted.contains(code.survey().dataReferences(), table.base())
                    && isTaken(table.valueAt(table.base()).orElse(0));
            if (section == null || !startsArray || !table.isCertain() || !add(table, section, functions)) {
                return null;
            }
        }
        return functions.isEmpty()
                ? null
                : Resolution.toCallees(Status.BOUNDED, Indirect.CONSTANT_TABLE, Sorted.of(functions));
    }

    private boolean add(Table table, Range section, LongArrayList functions) {
        long stride = table.stride();
        if (!table.isScaled()
                || image.limits().exceeds(Limit.CONSTANT_TABLE_ENTRIES, section.size() / stride, table.base())) {
            return false;
        }
        long first = section.start() + (table.base() - section.start()) % stride;
        for (long entry = first; entry + image.wordSize() <= section.end(); entry += stride) {
            OptionalLong target = table.valueAt(entry);
            if (target.isEmpty() && image.importAt(entry) == null) {
                return false;
            } else if (target.isPresent() && isTaken(target.getAsLong())) {
                functions.add(code.destination(target.getAsLong(), worker));
            }
        }
        return true;
    }

    private boolean isTaken(long address) {
        Symbol imported = image.imports().at(address);
        boolean isData = imported != null && imported.kind() == Symbol.Kind.OBJECT;
        return !isData && isFunction(address) && Sorted.contains(discovery.taken, address);
    }
}
