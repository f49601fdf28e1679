package org.landfall.calls;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.LongPredicate;

/** What the registers and the stack slots hold at one point. A slot is named by its offset from the frame address. */
final class TypeState {
    final Facts[] registers;

    /** Where the prologue left the stack pointer, which LLVM uses as the frame base; final once it is settled. */
    long bodyStackPointer;

    boolean settled;

    /** Shared between copies until one of them changes it. A slot that is missing is unknown. */
    private Long2ObjectOpenHashMap<Facts> slots = new Long2ObjectOpenHashMap<>(0);

    private boolean ownsSlots;

    TypeState(int registerCount) {
        registers = new Facts[registerCount];
        Arrays.fill(registers, Facts.UNKNOWN);
    }

    TypeState(TypeState other) {
        registers = other.registers.clone();
        bodyStackPointer = other.bodyStackPointer;
        settled = other.settled;
        slots = other.slots;
        other.ownsSlots = false;
    }

    Facts slot(long offset) {
        return slots.getOrDefault(offset, Facts.UNKNOWN);
    }

    void setSlot(long offset, Facts value) {
        if (slot(offset).equals(value)) {
            return;
        } else if (!ownsSlots) {
            slots = slots.clone();
            ownsSlots = true;
        }
        slots.put(offset, value);
    }

    void forget(LongPredicate offsets) {
        for (long offset : slots.keySet().toLongArray()) {
            if (offsets.test(offset)) {
                setSlot(offset, Facts.UNKNOWN);
            }
        }
    }

    /** Returns whether this state grew. */
    @SuppressWarnings("ReferenceEquality") // A join that adds nothing returns its receiver.
    boolean join(TypeState other, Consumer<Fact> lost) {
        boolean grew = false;
        for (int register = 0; register < registers.length; register++) {
            Facts before = registers[register];
            if (before != other.registers[register]) {
                registers[register] = before.join(other.registers[register], lost);
                grew |= registers[register] != before;
            }
        }
        if (slots == other.slots) {
            return grew;
        }
        Long2ObjectMap<Facts> theirs = other.slots;
        long[] own = slots.keySet().toLongArray();
        for (long[] offsets : new long[][] {own, theirs.keySet().toLongArray()}) {
            for (long offset : offsets) {
                Facts before = slot(offset);
                Facts after = before.join(other.slot(offset), lost);
                if (after != before) {
                    setSlot(offset, after);
                    grew = true;
                }
            }
        }
        return grew;
    }
}
