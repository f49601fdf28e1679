package org.landfall.demangle;

/** The limits on one name, shared by its parsing and its printing. Every recursive cycle passes through it. */
final class Budget {
    static final int MAX_INPUT = 1 << 16;
    static final int MAX_OUTPUT = 1 << 19;
    static final int MAX_DEPTH = 256;
    static final int MAX_STEPS = 1 << 20;

    private int depth;
    private int steps;

    void descend() {
        spend(1);
        if (++depth > MAX_DEPTH) {
            throw new Rejection("nested too deeply");
        }
    }

    void ascend() {
        depth--;
    }

    /** Forgets the levels that an abandoned attempt left open. The work that it did stays spent. */
    void unwind() {
        depth = 0;
    }

    void spend(int work) {
        steps += work;
        if (steps > MAX_STEPS) {
            throw new Rejection("too much work");
        }
    }
}
