package org.landfall.exceptions.findings;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.graph.Site;
import org.landfall.rtti.Type;
import org.landfall.runtime.ErrorModel;

/**
 * One way for one throw to end the program.
 *
 * @param type null for a rethrow with nothing caught
 * @param texts the string literals of the throw expression, sorted
 */
public record Hazard(Cause cause, @Nullable Type type, Way way, Rating rating, List<String> texts, Source source) {
    /** Where an exception comes from. {@code meaning} is for those of the standard library. */
    public record Source(ErrorModel.Meaning meaning, boolean isLibrarys) {}
    /** The calls between a throw and its end, of which there is at least one. */
    public static final class Way {
        final Trail trail;
        private final boolean upwards;

        Way(Trail trail, boolean upwards) {
            this.trail = trail;
            this.upwards = upwards;
        }

        /** Where the exception is made. It is a junction's site if an indirect call leads to an import. */
        public Site source() {
            return upwards ? trail.start : trail.site;
        }

        /** Where the program ends. It is a junction's site if the function that starts a stack is not known. */
        public Site sink() {
            return upwards ? trail.site : trail.start;
        }

        public Site first() {
            return Objects.requireNonNull(upwards ? trail.firstCall : trail.lastCall);
        }

        public Site last() {
            return Objects.requireNonNull(upwards ? trail.lastCall : trail.firstCall);
        }

        /** From the throw upwards. */
        public List<Site> calls() {
            List<Site> calls = trail.calls();
            if (upwards) {
                Collections.reverse(calls);
            }
            return calls;
        }
    }
}
