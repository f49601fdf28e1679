package org.landfall.exceptions.symbolic;

import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.ir.Abi;
import org.landfall.values.Bits;
import org.landfall.values.Folding;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/** Makes the symbols of one run, and knows the machine that they are for. It belongs to one thread. */
public final class Symbolism {
    /** The fields of any record lie nearer to its start than this. */
    static final long MAX_OFFSET = 1L << 40;

    /** So few that one more never wraps to none. */
    private static final int IN_FLIGHT_BITS = 16;

    public final Code code;
    final Abi abi;
    final boolean littleEndian;
    final Term stack;

    /** How many exceptions were in flight on entry. The count is kept in a register after the machine's own. */
    final Term inFlight;

    private long serial;

    /** Symbols of different runs never meet in a loop, so their numbers may repeat. */
    public Symbolism(Code code) {
        this.code = code;
        abi = code.abi();
        littleEndian = code.workers().constants().littleEndian();
        stack = Terms.initial(abi.stackPointer(), abi.wordBits());
        inFlight = Terms.initial(abi.registerCount(), IN_FLIGHT_BITS);
    }

    long serial() {
        return serial;
    }

    boolean isLatest(Term symbol) {
        return symbol.is(Kind.DERIVED) && symbol.number() == serial - 1;
    }

    Term fresh(int bits) {
        return derived(Bits.low(bits), Terms.ZERO, Terms.ZERO, null);
    }

    /** A word that is made from two values in a way that is not known. */
    Term from(Term left, Term right) {
        return derived(Bits.low(abi.wordBits()), left, right, null);
    }

    Term derived(long mask, Term left, Term right, @Nullable Term condition) {
        return Terms.derived(serial++, mask, left, right, condition);
    }

    Term result(long mask, Term first, Term second) {
        return Terms.result(serial++, mask, first, second);
    }

    /** {@code left} if the condition holds, else {@code right}. */
    Term choice(Term condition, Term left, Term right) {
        Atom atom = left.equals(right) ? null : Atom.of(condition, true);
        if (atom == null || atom.isTrue() || atom.isFalse()) {
            return atom == null || atom.isTrue() ? left : right;
        }
        return either(condition, left, right);
    }

    /** The same for a condition that is open, or not known. */
    Term either(@Nullable Term condition, Term left, Term right) {
        return left.equals(right)
                ? left
                : derived(Bits.low(Bits.length(left.mask() | right.mask())), left, right, condition);
    }

    Term plus(Term address, long offset) {
        return Terms.truncate(Terms.plus(address.unwrapped(), offset), abi.wordBits());
    }

    /** Whether a base is the stack pointer, as it was or after it was aligned. */
    boolean isFrame(Term base) {
        return base.equals(stack)
                || (base.isWithConstant(Kind.AND)
                        && isFrame(base.left().unwrapped().base()));
    }

    /** Whether a term means something to the function's callers: no variable of its own frame has a part in it. */
    public boolean isOutward(Term term) {
        if (!term.isInvariant() || term.equals(stack)) {
            return false;
        } else if (term.is(Kind.CONTENT)) {
            Term address = term.left().unwrapped();
            return address.base().equals(stack) ? address.offset() >= 0 : isOutward(address);
        }
        return term.depth() == 0 || (isOutward(term.left()) && (term.is(Kind.SIGN_EXTEND) || isOutward(term.right())));
    }

    /** Whether something that a caller passes has a part in the term. */
    public boolean isAboutArguments(Term term) {
        return isAboutArguments(term, Substitution.MAX_DEPTH);
    }

    private boolean isAboutArguments(Term term, int depth) {
        if (term.is(Kind.CONTENT) && isOutward(term)) {
            return true;
        } else if (term.is(Kind.DERIVED) || term.is(Kind.RESULT)) {
            return depth > 0 && term.sources().stream().anyMatch(source -> isAboutArguments(source, depth - 1));
        } else if (term.depth() == 0) {
            return term.is(Kind.INITIAL) && !term.equals(stack);
        }
        boolean isUnary = term.is(Kind.CONTENT) || term.is(Kind.SIGN_EXTEND);
        return isAboutArguments(term.left(), depth) || (!isUnary && isAboutArguments(term.right(), depth));
    }

    /** Folds the comparisons of a variable's address with null. */
    Term decided(Term condition) {
        if (!condition.usesInitial(abi.stackPointer())) {
            return condition;
        }
        return Folding.outsideLoads(condition, part -> isNullTestOfFrame(part) ? Terms.ZERO : part);
    }

    private boolean isNullTestOfFrame(Term term) {
        return term.isWithConstant(Kind.EQUAL)
                && term.right().number() == 0
                && isFrame(term.left().unwrapped().base());
    }
}
