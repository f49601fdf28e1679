package org.landfall.calls.inference;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongIterator;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractTypeSet;

/** What the registers and the stack slots hold at one point. A slot is named by its offset from the frame address. */
final class TypeState {
    final AbstractTypeSet[] registers;

    /** Where the prologue left the stack pointer, which LLVM uses as the frame base; final once it is settled. */
    long bodyStackPointer;

    boolean settled;

    /** A bit for each slot that was stored to since the last call, shared by those that are 256 bytes apart. */
    long recentStores;

    /** Shared between copies until one of them changes it. A slot that is missing is unknown. */
    private Long2ObjectOpenHashMap<AbstractTypeSet> slots = new Long2ObjectOpenHashMap<>(0);

    private boolean ownsSlots;

    TypeState(int registerCount) {
        registers = new AbstractTypeSet[registerCount];
        Arrays.fill(registers, AbstractTypeSet.UNKNOWN);
    }

    TypeState(TypeState other) {
        registers = other.registers.clone();
        bodyStackPointer = other.bodyStackPointer;
        settled = other.settled;
        recentStores = other.recentStores;
        slots = other.slots;
        other.ownsSlots = false;
    }

    static long storeBit(long offset) {
        return 1L << (offset / Integer.BYTES);
    }

    AbstractTypeSet slot(long offset) {
        return slots.getOrDefault(offset, AbstractTypeSet.UNKNOWN);
    }

    void setSlot(long offset, AbstractTypeSet value) {
        AbstractTypeSet before = slot(offset);
        if (before.list().size() == 1
                && value.list().size() == 1
                && before.list().get(0).equals(value.list().get(0))) {
            return;
        } else if (!ownsSlots) {
            slots = slots.clone();
            ownsSlots = true;
        }
        if (value.isVague() && value.list().get(0).equals(AbstractType.UNKNOWN)) {
            slots.remove(offset);
        } else {
            slots.put(offset, value);
        }
    }

    void forget(LongPredicate offsets) {
        for (long offset : slots.keySet().toLongArray()) {
            if (offsets.test(offset)) {
                setSlot(offset, AbstractTypeSet.UNKNOWN);
            }
        }
    }

    /** Returns whether this state grew. */
    @SuppressWarnings("ReferenceEquality") // A join that adds nothing returns its receiver.
    boolean join(TypeState other, Consumer<AbstractType> lost) {
        boolean grew = (other.recentStores & ~recentStores) != 0;
        recentStores |= other.recentStores;
        for (int register = 0; register < registers.length; register++) {
            AbstractTypeSet before = registers[register];
            if (before != other.registers[register]) {
                registers[register] = before.join(other.registers[register], lost);
                grew |= registers[register] != before;
            }
        }
        if (slots == other.slots) {
            return grew;
        }
        for (long offset : slots.keySet().toLongArray()) {
            grew |= joinSlot(offset, other.slot(offset), lost);
        }
        for (LongIterator theirs = other.slots.keySet().iterator(); theirs.hasNext(); ) {
            long offset = theirs.nextLong();
            grew |= !slots.containsKey(offset) && joinSlot(offset, other.slot(offset), lost);
        }
        return grew;
    }

    @SuppressWarnings("ReferenceEquality") // A join that adds nothing returns its receiver.
    private boolean joinSlot(long offset, AbstractTypeSet value, Consumer<AbstractType> lost) {
        AbstractTypeSet before = slot(offset);
        AbstractTypeSet after = before == value ? before : before.join(value, lost);
        if (after != before) {
            setSlot(offset, after);
        }
        return after != before;
    }
}
