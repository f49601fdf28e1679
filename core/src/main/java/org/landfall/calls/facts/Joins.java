package org.landfall.calls.facts;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.Source.Kind;

/**
 * Merges states where paths meet. The first pass assumes that nothing varies in a loop; each back edge marks what does, for the second.
 */
final class Joins {
    /** In place of a counter's step, for a place that needs a join. */
    private static final int POINTER = -1;
    /** The key of the first register, above those of the slots. */
    private static final int REGISTERS = 1 << 30;

    private final int stackPointer;
    /** By loop header and key. */
    private final Long2IntOpenHashMap varying = new Long2IntOpenHashMap(4);

    private LocalMemory memory;

    Joins(int stackPointer, LocalMemory memory) {
        this.stackPointer = stackPointer;
        this.memory = memory;
    }

    void beginPass(LocalMemory through) {
        memory = through;
    }

    /** What stands for both values, unless they are different pointers. */
    static @Nullable Pointer withoutJoin(Pointer first, Pointer second) {
        if (first.equals(second) || (first.mayPoint() && !second.mayPoint())) {
            return first;
        } else if (first.is(Kind.NUMBER) && second.is(Kind.NUMBER)) {
            return Pointer.eitherNumber(first.offset(), second.offset());
        } else if (!first.mayPoint()) {
            return second.mayPoint()
                    ? second
                    : Pointer.multipleOf(Pointer.commonFactor(first.factor(), second.factor()));
        }
        return null;
    }

    /** Adds {@code incoming} to {@code state}, which {@code block} is to start with. */
    void merge(int block, LocalState state, LocalState incoming) {
        state.stale |= incoming.stale;
        state.unread &= incoming.unread;
        for (int register = 0; register < state.registers.length; register++) {
            Pointer known = state.registers[register];
            if (!known.equals(incoming.registers[register]) && register != stackPointer) {
                state.registers[register] = state.isStale(register)
                        ? Pointer.NOTHING
                        : join(block, state, known, incoming, incoming.registers[register]);
            }
        }
        mergeSlots(block, state, incoming);
        state.frame = join(block, state, state.frame, incoming, incoming.frame);
        state.exposedFrom = Math.max(state.exposedFrom, incoming.exposedFrom);
    }

    /** A slot that only one path knows keeps that value, unless the other path has left it to the frame. */
    private void mergeSlots(int block, LocalState state, LocalState incoming) {
        if (state.slots.isSameAs(incoming.slots)) {
            return;
        }
        KnownWords own = state.slots;
        KnownWords other = incoming.slots;
        KnownWords merged = new KnownWords(own.size());
        long kept = Math.min(KnownWords.VECTORS, Math.max(state.exposedFrom, incoming.exposedFrom));
        int second = 0;
        for (int first = 0; first < own.size() || second < other.size(); ) {
            int order = first == own.size()
                    ? 1
                    : second == other.size() ? -1 : Integer.compare(own.key(first), other.key(second));
            int key = order <= 0 ? own.key(first) : other.key(second);
            Pointer value = order <= 0 ? own.value(first++) : other.value(second++);
            if (order == 0) {
                merged.append(key, join(block, state, value, incoming, other.value(second++)));
            } else if (value.mayPoint() && key < kept) {
                merged.append(key, value);
            }
        }
        state.slots = merged;
    }

    private Pointer join(int block, LocalState state, Pointer known, LocalState incoming, Pointer other) {
        Pointer simple = withoutJoin(known, other);
        if (simple != null) {
            return simple;
        }
        Pointer join = startsAt(known, block) ? known : newJoin(block, state, known);
        join.source().join(memory.share(incoming, other));
        return join;
    }

    private static boolean startsAt(Pointer value, int block) {
        return value.isExactly(Kind.JOIN) && value.source().number == block;
    }

    private Pointer newJoin(int block, LocalState state, Pointer first) {
        Pointer join = memory.facts().join(block);
        join.source().join(memory.share(state, first));
        return join;
    }

    /** Widens what earlier passes have found to vary in the loop that starts at {@code header}. */
    void enterLoop(int header, LocalState state) {
        for (int register = 0; register < state.registers.length; register++) {
            state.registers[register] = widened(header, REGISTERS + register, state, state.registers[register]);
        }
        for (int index = 0; index < state.slots.size(); index++) {
            int key = state.slots.key(index);
            state.slots.put(key, widened(header, key, state, state.slots.value(index)));
        }
    }

    private Pointer widened(int header, int key, LocalState state, Pointer value) {
        int step = varying.isEmpty() ? 0 : varying.get(placeOf(header, key));
        if (step == POINTER) {
            return startsAt(value, header) ? value : newJoin(header, state, value);
        }
        return step == 0 || value.mayPoint() ? value : Pointer.multipleOf(step);
    }

    private static long placeOf(int header, int key) {
        return (long) header << Integer.SIZE | Integer.toUnsignedLong(key);
    }

    /** Takes a back edge to {@code header}, which this pass entered with {@code start}. */
    void closeLoop(int header, LocalState start, LocalState end) {
        for (int register = 0; register < start.registers.length; register++) {
            if (register != stackPointer && !end.isStale(register) && !start.isStale(register)) {
                close(header, REGISTERS + register, start.registers[register], end, end.registers[register]);
            }
        }
        for (int index = 0; index < start.slots.size(); index++) {
            int key = start.slots.key(index);
            close(header, key, start.slots.value(index), end, memory.loadSlot(end, key));
        }
    }

    private void close(int header, int key, Pointer before, LocalState end, Pointer after) {
        if (startsAt(before, header)) {
            before.source().join(memory.share(end, after));
        } else if (after.mayPoint() && !after.equals(before)) {
            varying.put(placeOf(header, key), POINTER);
        } else if ((before.is(Kind.NUMBER) || before.is(Kind.TWO_NUMBERS)) && !after.equals(before)) {
            long step = Pointer.commonFactor(before.factor(), after.factor());
            varying.putIfAbsent(placeOf(header, key), (int) Math.max(1, step % Short.MAX_VALUE));
        }
    }
}
