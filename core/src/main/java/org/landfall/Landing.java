package org.landfall;

import java.util.Objects;
import org.landfall.exceptions.paths.Unwinding;

/** The unwinder enters a pad. */
public final class Landing extends View {
    public enum Action {
        CLEANUP,
        CATCH,
        /** The pad deals with a violated exception specification. */
        SPECIFICATION,
        /** The pad does nothing but end the program, as that of a {@code noexcept} function does. */
        TERMINATE
    }

    private final Call via;
    private final Unwinding.Landing landing;

    private final Confidence confidence;

    Landing(Analysis analysis, Unwinding.Landing landing, Confidence confidence) {
        this.confidence = confidence;
        this.via = new Call(analysis, landing.site());
        this.landing = landing;
    }

    /** The call whose row in the exception table names the pad. */
    public Call via() {
        return via;
    }

    /**
     * The best tier in which the flow gets here. Outside a {@link Flow}, as in an {@link UnwindGraph}, it is bounded.
     */
    public Confidence confidence() {
        return confidence;
    }

    public long pad() {
        return Objects.requireNonNull(landing.site().row()).pad();
    }

    /** The value that the pad receives: 0 for a cleanup, negative for a specification. */
    public int selector() {
        return landing.arm().selector();
    }

    public Action action() {
        Clause.Kind kind = Clause.kindOf(landing.arm().clause());
        if (kind == Clause.Kind.SPECIFICATION) {
            return Action.SPECIFICATION;
        } else if (landing.terminates()) {
            return Action.TERMINATE;
        }
        return kind == Clause.Kind.CLEANUP ? Action.CLEANUP : Action.CATCH;
    }

    @Override
    Object key() {
        return landing;
    }
}
