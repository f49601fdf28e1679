package org.landfall.values;

import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Term.Kind;

/** Rebuilds a term with some of its parts replaced, and folds what becomes constant, loads included. */
public record Folding(
        UnaryOperator<Term> replacement, @Nullable ConstantMemory memory) {
    /** How many loads deep the replacement looks. */
    private static final int MAX_LOADS = 4;

    static Folding binding(Term variable, Term value, ConstantMemory memory) {
        return new Folding(part -> part.equals(variable) ? value : part, memory);
    }

    /** Leaves every load as it is. */
    public static Term outsideLoads(Term term, UnaryOperator<Term> replacement) {
        return new Folding(replacement, null).fold(term);
    }

    Term fold(Term term) {
        return fold(term, 0);
    }

    @SuppressWarnings("ReferenceEquality") // The replacement returns its argument to leave it unchanged.
    private Term fold(Term term, int loads) {
        Term replaced = replacement.apply(term);
        if (replaced != term) {
            return replaced;
        }
        return switch (term.kind()) {
            case CONSTANT, INITIAL, UNKNOWN, PHI, STALE, SELECT, CONTENT, DERIVED, RESULT -> term;
            case LOAD -> memory != null && loads < MAX_LOADS ? load(term, fold(term.left(), loads + 1), memory) : term;
            case SIGN_EXTEND -> Terms.signExtend(fold(term.left(), loads), (int) term.number());
            default -> binary(term, fold(term.left(), loads), fold(term.right(), loads));
        };
    }

    private static Term load(Term load, Term address, ConstantMemory memory) {
        OptionalLong value =
                address.is(Kind.CONSTANT) ? memory.read(address.number(), (int) load.number()) : OptionalLong.empty();
        return value.isPresent() ? Terms.constant(value.getAsLong()) : load;
    }

    private static Term binary(Term term, Term left, Term right) {
        return switch (term.kind()) {
            case ADD -> Terms.add(left, right);
            case MULTIPLY -> Terms.multiply(left, right);
            case AND -> Terms.and(left, right);
            case OR -> Terms.or(left, right);
            case XOR -> Terms.xor(left, right);
            case SHIFT_LEFT, SHIFT_RIGHT, SIGNED_SHIFT_RIGHT -> Terms.shift(term.kind(), left, right);
            default -> Terms.compare(term.kind(), left, right, (int) term.number());
        };
    }
}
