package org.landfall.demangle;

/** The limits on one name, shared by its parsing and its printing. Every recursion calls {@link #descend}. */
final class Budget {
    static final int MAX_INPUT = 1 << 16;
    static final int MAX_OUTPUT = 1 << 19;
    static final int MAX_DEPTH = 256;
    static final int MAX_STEPS = 1 << 20;

    private int depth;
    private int steps;

    void descend() {
        spend(1);
        Rejection.unless(++depth <= MAX_DEPTH, "nested too deeply");
    }

    void ascend() {
        depth--;
    }

    /** Resets the depth after a failed parse. Its steps still count. */
    void unwind() {
        depth = 0;
    }

    void spend(int work) {
        steps += work;
        Rejection.unless(steps <= MAX_STEPS, "too much work");
    }
}
