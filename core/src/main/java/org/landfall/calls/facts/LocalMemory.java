package org.landfall.calls.facts;

import java.util.stream.IntStream;
import org.landfall.calls.facts.Source.Kind;

/** Loads and stores. The stack is followed in order; all other memory is left to the facts. */
record LocalMemory(FactsBuilder facts, ConstantAddresses addresses, Parameters parameters, int wordSize) {
    /** How many words from an address in the stack a callee is taken to change. */
    private static final int CHANGED_WORDS = 8;
    /** How many words of a temporary are shown to the callee. */
    private static final int TEMPORARY_WORDS = 16;

    private static final int CLOSURE_WORDS = 4;

    Pointer load(LocalState state, Pointer address) {
        if (address.is(Kind.STACK) && address.stride() == 0) {
            return loadSlot(state, address.offset());
        }
        Pointer fixed = address.is(Kind.ADDRESS) && address.stride() == 0 ? addresses.fixedAt(address.offset()) : null;
        if (fixed != null) {
            return fixed;
        }
        Pointer from = share(state, address);
        return from.mayPoint() ? facts.load(from) : Pointer.NOTHING;
    }

    Pointer loadSlot(LocalState state, long offset) {
        Pointer known = state.slots.get(offset);
        if (known != null) {
            return known;
        }
        int position = parameters.atStackOffset(offset);
        if (position >= 0) {
            return facts.parameter(position);
        }
        boolean isExposed = state.frame.mayPoint() && offset < KnownWords.VECTORS;
        return isExposed ? facts.load(state.frame.plus(offset)) : Pointer.NOTHING;
    }

    void store(LocalState state, Pointer address, Pointer value) {
        if (!address.is(Kind.STACK) || address.stride() != 0) {
            facts.use(value);
            facts.store(share(state, address), share(state, value));
            return;
        }
        setSlot(state, address.offset(), value);
        if (address.offset() >= state.exposedFrom) {
            facts.store(state.frame.plus(address.offset()), share(state, value));
        }
    }

    void setSlot(LocalState state, long key, Pointer value) {
        if (value.isExactly(Kind.NOTHING)) {
            state.slots.remove(key, key + 1);
        } else {
            state.slots.put(key, value);
        }
    }

    /** Something other than a word is written. */
    void overwrite(LocalState state, Pointer address, long bytes) {
        if (address.is(Kind.STACK) && address.stride() == 0) {
            state.slots.remove(address.offset(), address.offset() + bytes);
        }
    }

    /** The value as it may appear in a fact. From an address in the stack upwards, the slots then are in the frame. */
    Pointer share(LocalState state, Pointer value) {
        if (!value.is(Kind.STACK)) {
            return addresses.ifItMatters(value);
        } else if (!state.frame.mayPoint()) {
            state.frame = facts.newSource(Kind.FRAME, 0);
        }
        long end = state.exposedFrom;
        state.exposedFrom = Math.min(end, value.offset());
        publish(state, value.offset(), end, state.frame);
        return new Pointer(state.frame.source(), value.offset(), value.stride());
    }

    private void publish(LocalState state, long start, long end, Pointer frame) {
        KnownWords slots = state.slots;
        for (int index = slots.from(start); index < slots.size() && slots.key(index) < end; index++) {
            facts.store(frame.plus(slots.key(index)), share(state, slots.value(index)));
        }
    }

    /**
     * The same for an argument. A pointer or a closure that is passed by reference gets memory of its own: one slot
     * serves for the temporaries of many types.
     */
    Pointer pass(LocalState state, Pointer value, int position) {
        Pointer first = value.is(Kind.STACK) && position > 0 ? state.slots.get(value.offset()) : null;
        boolean isPointer = first != null && first.mayPoint() && !first.is(Kind.ADDRESS) && !first.is(Kind.STACK);
        boolean isClosure = value.is(Kind.STACK) && position > 0 && isClosure(state, value.offset());
        if (!isPointer && !isClosure) {
            return share(state, value);
        }
        Pointer temporary = facts.newSource(Kind.FRAME, 0);
        long words = isClosure ? CLOSURE_WORDS : TEMPORARY_WORDS;
        publish(state, value.offset(), value.offset() + words * wordSize, temporary);
        return temporary.plus(value.offset());
    }

    /** A {@code std::function} of libstdc++ has two words of data, its manager and its code. */
    private boolean isClosure(LocalState state, long offset) {
        return IntStream.of(2, 3)
                .mapToObj(word -> state.slots.get(offset + (long) word * wordSize))
                .allMatch(code -> code != null && addresses.isCode(code));
    }

    /**
     * Forgets what a callee may have changed through {@code passed}. It leaves the addresses of data, such as vtables.
     */
    void afterPassing(LocalState state, Pointer passed) {
        KnownWords slots = state.slots;
        if (passed.source() != state.frame.source()) {
            slots.put(passed.offset(), facts.load(passed));
            return;
        }
        long end = passed.offset() + (long) CHANGED_WORDS * wordSize;
        for (int index = slots.size() - 1; index >= 0 && slots.key(index) >= passed.offset(); index--) {
            Pointer value = slots.value(index);
            boolean isKept = value.is(Kind.ADDRESS) && !addresses.isCode(value);
            if (!value.mayPoint() || (slots.key(index) < end && !isKept)) {
                slots.removeAt(index);
            }
        }
    }

    /** Copies a block whose size may not be known. */
    void copy(LocalState state, Pointer to, Pointer from, Pointer bytes) {
        if (!bytes.is(Kind.NUMBER) || bytes.offset() > 64L * wordSize) {
            int stride = bytes.factor() % wordSize == 0 ? wordSize : Pointer.ANY_STRIDE;
            store(state, to.indexed(stride), load(state, from.indexed(stride)));
            return;
        }
        for (long offset = 0; offset + wordSize <= bytes.offset(); offset += wordSize) {
            store(state, to.plus(offset), load(state, from.plus(offset)));
        }
    }
}
