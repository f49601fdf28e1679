package org.landfall.exceptions.abi;

import java.util.List;
import org.landfall.unwind.LandingPadClause;

/**
 * What the personality routine decides at one call, for every type at once. A type that is not known in full can be in
 * several of the sets.
 *
 * @param arms the ways to enter the pad
 * @param passes the types that go on to the caller without entering it
 * @param terminates the types that end the program here, because the table does not list the call
 */
public record PersonalityResult(List<Arm> arms, TypeSet passes, TypeSet terminates) {
    public static final PersonalityResult NOTHING = new PersonalityResult(List.of(), TypeSet.EMPTY, TypeSet.EMPTY);

    /** {@code types} enter the pad because of {@code clause}, and it receives {@code selector}. */
    public record Arm(LandingPadClause clause, int selector, TypeSet types) {
        /** Whether the search for a handler goes on past this frame. */
        public boolean isCleanup() {
            return clause instanceof LandingPadClause.Cleanup;
        }
    }
}
