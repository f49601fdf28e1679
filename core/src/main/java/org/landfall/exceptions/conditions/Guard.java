package org.landfall.exceptions.conditions;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.symbolic.Atom;
import org.landfall.exceptions.symbolic.PathCondition;
import org.landfall.values.Term;

/**
 * What must hold, of a function's arguments and the memory that they lead to, for an exception to get to one of its
 * sites.
 */
public record Guard(PathCondition condition, Demand demand) {
    static final Guard ALWAYS = new Guard(PathCondition.TRUE, new Demand.None());

    /** What else the library's own exceptions depend on. */
    sealed interface Demand {
        record None() implements Demand {}

        /**
         * One of {@code failures} holds, and no caller has tested for it. Empty below the function that checks.
         *
         * @param isOpen whether a caller still could
         * @param isExact whether only a test of the very same value counts, as for the flag of an optional
         */
        record Unchecked(List<Atom> failures, boolean isOpen, boolean isExact) implements Demand {}

        /** No caller gives a literal as the pattern. */
        record Computed(boolean isRegex) implements Demand {}

        /** Some caller has told {@code stream} to throw. It is null inside the library. */
        record Armed(@Nullable Term stream) implements Demand {}
    }

    /** A guard that is no stronger, and says nothing of arguments. */
    Guard weakest() {
        if (demand instanceof Demand.Unchecked unchecked
                && !unchecked.failures().isEmpty()) {
            return ALWAYS;
        }
        return new Guard(PathCondition.TRUE, needsArmedStream() ? new Demand.Armed(null) : demand);
    }

    boolean needsArmedStream() {
        return demand instanceof Demand.Armed;
    }
}
