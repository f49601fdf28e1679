package org.landfall;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.paths.EndingPath;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.LandingPadClause;

/** One way for a flow to end, with a shortest path there. */
public final class Ending extends View {
    public enum Kind {
        CAUGHT,
        /** A frame ends the program. */
        TERMINATED,
        /** The search for a handler runs off the stack. */
        UNCAUGHT
    }

    /** What ends the flow. */
    public enum Cause {
        HANDLER,
        /** The call may not throw: its function is {@code noexcept}, or the compiler knew that the callee is. */
        NOEXCEPT,
        SPECIFICATION,
        /** The call is part of the cleanup for another exception. */
        DURING_UNWINDING,
        LEAVES_MAIN,
        LEAVES_THREAD,
        LEAVES_INITIALISER,
        LEAVES_EXIT_HANDLER,
        LEAVES_SIGNAL_HANDLER,
        LEAVES_ENTRY_POINT,
        LEAVES_EXPORT,
        /** It leaves a function that code outside the analysis may call through a pointer. */
        LEAVES_CALLBACK,
        /** It leaves a function that has no known caller. */
        LEAVES_UNCALLED,
        /** It reaches code without a call frame, where the unwinder stops. */
        NO_CALL_FRAME
    }

    private final Analysis analysis;
    private final EndingPath ending;

    /** That of the flow's start. */
    private final Confidence start;

    Ending(Analysis analysis, EndingPath ending, Confidence start) {
        this.start = start;
        this.analysis = analysis;
        this.ending = ending;
    }

    public Kind kind() {
        return switch (ending.kind()) {
            case CAUGHT -> Kind.CAUGHT;
            case TERMINATED -> Kind.TERMINATED;
            case UNCAUGHT -> Kind.UNCAUGHT;
        };
    }

    public Cause cause() {
        return switch (ending.kind()) {
            case CAUGHT -> Cause.HANDLER;
            case TERMINATED -> termination(analysis, ending.last(), ending.arm());
            case UNCAUGHT -> ending.root() == null ? Cause.NO_CALL_FRAME : leaving(ending.root());
        };
    }

    /** Why the frame of {@code site} ends the program for an exception that {@code arm} takes, or that none does. */
    static Cause termination(Analysis analysis, Site site, PersonalityResult.@Nullable Arm arm) {
        if (analysis.exceptions.possible().summaries().isInCleanup(site)) {
            return Cause.DURING_UNWINDING;
        }
        return arm != null && arm.clause() instanceof LandingPadClause.Specification
                ? Cause.SPECIFICATION
                : Cause.NOEXCEPT;
    }

    static Cause leaving(Root root) {
        return switch (root) {
            case MAIN -> Cause.LEAVES_MAIN;
            case THREAD -> Cause.LEAVES_THREAD;
            case INITIALISER -> Cause.LEAVES_INITIALISER;
            case AT_EXIT -> Cause.LEAVES_EXIT_HANDLER;
            case SIGNAL -> Cause.LEAVES_SIGNAL_HANDLER;
            case ENTRY_POINT -> Cause.LEAVES_ENTRY_POINT;
            case EXPORT -> Cause.LEAVES_EXPORT;
            case CALLBACK -> Cause.LEAVES_CALLBACK;
            case UNCALLED -> Cause.LEAVES_UNCALLED;
        };
    }

    /** The calls from the throw up to the frame where the flow ends; never empty. */
    public List<Call> path() {
        return ending.path().stream().map(site -> new Call(analysis, site)).toList();
    }

    /** Whether every call on the path is real. If not, the path needs a bounded call or a callback. */
    public boolean isExact() {
        return ending.guesses().isEmpty();
    }

    /** The best tier that supports both the flow's start and the path. */
    public Confidence confidence() {
        Confidence ofPath = Confidence.of(ending.tier());
        return ofPath.isAtLeast(start) ? start : ofPath;
    }

    /**
     * Whether this call of the {@link #path} is indirect or calls back, so that it may not lead to the one before it.
     */
    public boolean isGuess(Call call) {
        return ending.guesses().contains(call.site);
    }

    /** The clause that takes the exception, if one does. */
    public Optional<Clause> clause() {
        PersonalityResult.Arm arm = ending.arm();
        return arm == null
                ? Optional.empty()
                : Optional.of(new Clause(analysis, ending.last().frame().module(), arm.clause()));
    }

    /** The pad of that clause. */
    public OptionalLong pad() {
        CallSiteRecord row = ending.last().row();
        return ending.arm() == null || row == null ? OptionalLong.empty() : OptionalLong.of(row.pad());
    }

    @Override
    Object key() {
        return ending;
    }
}
