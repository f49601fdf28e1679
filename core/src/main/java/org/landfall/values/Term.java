package org.landfall.values;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A symbolic 64-bit value; a narrower value is zero-extended. Two places that hold equal terms hold equal values, so a
 * comparison of one says something about the other. {@link Terms} builds them in a normal form.
 */
public final class Term {
    public enum Kind {
        CONSTANT,
        /** What register {@link #number} held where the interpretation began. */
        INITIAL,
        UNKNOWN,
        /** The {@link #number} bytes that one load read at {@link #left}. */
        LOAD,
        /** Whichever value arrived where paths meet. */
        PHI,
        /** The content of a place that held {@link #left}, but that a call or store may have clobbered since. */
        STALE,
        ADD,
        MULTIPLY,
        AND,
        OR,
        XOR,
        SHIFT_LEFT,
        SHIFT_RIGHT,
        SIGNED_SHIFT_RIGHT,
        /** {@link #left}, extended from {@link #number} bits. */
        SIGN_EXTEND,
        EQUAL,
        UNSIGNED_LESS,
        /** Compares as signed numbers of {@link #number} bits. */
        SIGNED_LESS,
        /** {@link #left} if the condition holds, else {@link #right}. */
        SELECT,
        /** The {@link #number} bytes that stood at {@link #left} where the interpretation began. */
        CONTENT,
        /**
         * Not known, but made from {@link #left} and {@link #right}. With a condition, it is the one or the other.
         * {@link #number} counts these terms in the order in which they were made.
         */
        DERIVED,
        /** The same, for what a call with those two as its first arguments has returned. */
        RESULT;

        /** Whether the term is an opaque result of one execution of an operation, and so is compared by identity. */
        boolean isOpaque() {
            return this == UNKNOWN
                    || this == LOAD
                    || this == PHI
                    || this == STALE
                    || this == SELECT
                    || this == DERIVED
                    || this == RESULT;
        }
    }

    private final Kind kind;
    private final long number;
    private final @Nullable Term left;
    private final @Nullable Term right;
    private final int hash;

    /** The bits that can be set. */
    final long mask;

    final int depth;

    /** The mask of the registers whose initial values the term is computed from. */
    final long inputs;

    /** Whether the term is made of constants and initial values alone, and so means the same in every pass. */
    final boolean invariant;

    @Nullable
    Term condition;

    @Nullable
    Phi phi;

    Term(Kind kind, long number, @Nullable Term left, @Nullable Term right, long mask) {
        this.kind = kind;
        this.number = number;
        this.left = left;
        this.right = right;
        this.mask = mask;
        if (kind.isOpaque() || left == null) {
            depth = 0;
            inputs = kind == Kind.INITIAL ? 1L << number : 0;
            invariant = !kind.isOpaque();
        } else {
            depth = 1 + Math.max(left.depth, right == null ? 0 : right.depth);
            inputs = left.inputs | (right == null ? 0 : right.inputs);
            invariant = left.invariant && (right == null || right.invariant);
        }
        int operands = 31 * (left == null ? 0 : left.hash) + (right == null ? 0 : right.hash);
        // Opaque terms that look alike must not collide. No result depends on the order of a hash table of terms.
        hash = kind.isOpaque()
                ? ThreadLocalRandom.current().nextInt()
                : 961 * (31 * kind.ordinal() + Long.hashCode(number)) + operands;
    }

    public Kind kind() {
        return kind;
    }

    public boolean is(Kind other) {
        return kind == other;
    }

    public long number() {
        return number;
    }

    public Term left() {
        return Objects.requireNonNull(left);
    }

    public Term right() {
        return Objects.requireNonNull(right);
    }

    /** What chooses between the two operands, if that is known. */
    public @Nullable Term condition() {
        return condition;
    }

    /** What a derived term or a result was made from. */
    public List<Term> sources() {
        return condition == null ? List.of(left(), right()) : List.of(left(), right(), condition);
    }

    public long mask() {
        return mask;
    }

    public int depth() {
        return depth;
    }

    public boolean isInvariant() {
        return invariant;
    }

    Phi phi() {
        return Objects.requireNonNull(phi);
    }

    /** Whether the term is {@code left() op constant}. */
    public boolean isWithConstant(Kind op) {
        return kind == op && right().kind == Kind.CONSTANT;
    }

    /** The term without its constant addend. */
    public Term base() {
        if (kind == Kind.CONSTANT) {
            return Terms.ZERO;
        }
        return isWithConstant(Kind.ADD) ? left() : this;
    }

    /** The constant addend. */
    public long offset() {
        if (kind == Kind.CONSTANT) {
            return number;
        }
        return isWithConstant(Kind.ADD) ? right().number : 0;
    }

    /** On a 32-bit machine every address is a truncated sum; this is the sum. Any other term is returned as it is. */
    public Term unwrapped() {
        boolean wraps = isWithConstant(Kind.AND) && Bits.length(right().number) == Integer.SIZE;
        return wraps && (left().mask & Bits.low(Integer.SIZE) & ~right().number) == 0 ? left() : this;
    }

    /** What the term is computed from, without constants and without looking into loads and phis. */
    public List<Term> leaves() {
        List<Term> leaves = new ArrayList<>();
        collectLeaves(leaves);
        return leaves;
    }

    private void collectLeaves(List<Term> leaves) {
        if (depth > 0) {
            left().collectLeaves(leaves);
            if (right != null) {
                right.collectLeaves(leaves);
            }
        } else if (kind != Kind.CONSTANT && !leaves.contains(this)) {
            leaves.add(this);
        }
    }

    /** Whether the term is computed from what {@code register} held where the interpretation began. */
    public boolean usesInitial(int register) {
        return (inputs >>> register & 1) != 0;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        if (this == other) {
            return true;
        }
        return other instanceof Term term
                && hash == term.hash
                && kind == term.kind
                && !kind.isOpaque()
                && number == term.number
                && Objects.equals(left, term.left)
                && Objects.equals(right, term.right);
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        if (kind == Kind.CONSTANT) {
            return "0x" + Long.toHexString(number);
        }
        String operands = (left == null ? "" : " " + left) + (right == null ? "" : " " + right);
        return "(" + kind + (number == 0 ? "" : ":" + number) + operands + ")";
    }
}
