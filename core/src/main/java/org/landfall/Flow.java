package org.landfall;

import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.paths.EndingPath;
import org.landfall.exceptions.paths.Unwinding;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.rtti.Type;

/** What can become of the exceptions of one type that come out of one call. A rethrow starts a flow of its own. */
public final class Flow extends View {
    private static final Comparator<Call> BY_PLACE =
            Comparator.comparing((Call call) -> call.function().file()).thenComparingLong(Call::address);

    private final Analysis analysis;
    private final Site site;
    private final Type type;
    private final UnwindOutcome outcome;
    private volatile @Nullable Unwinding unwinding;

    Flow(Analysis analysis, Site site, Type type) {
        this.analysis = analysis;
        this.site = site;
        this.type = type;
        outcome = analysis.exceptions.possible().outcomes().at(site);
    }

    public ExceptionType type() {
        return new ExceptionType(type.name());
    }

    /** Whether a handler in the analysed code can take the exception. */
    public boolean mayBeCaught() {
        return outcome.caught().contains(type.id());
    }

    /** Whether it can unwind into code that is not analysed, which may catch it. */
    public boolean mayLeaveFile() {
        return outcome.caughtOutside().contains(type.id());
    }

    /** Whether the search for a handler can run off the stack. */
    public boolean mayBeUncaught() {
        return outcome.uncaught().contains(type.id());
    }

    /** Whether it can meet a frame that ends the program, as {@code noexcept} does. */
    public boolean mayTerminate() {
        return outcome.terminated().contains(type.id());
    }

    /**
     * Whether it can pass a function that is {@linkplain Function#isUnresolved unresolved}, so that landings may be
     * missing.
     */
    public boolean dependsOnUnresolved() {
        return outcome.doubtful().contains(type.id());
    }

    /** Every pad that the unwinder can enter, by address. The first call walks the whole flow. */
    public List<Landing> landings() {
        return unwinding().landings().stream()
                .map(landing -> new Landing(analysis, landing))
                .sorted(Comparator.comparing(Landing::via, BY_PLACE).thenComparingInt(Landing::selector))
                .toList();
    }

    /** The calls whose frames end the program while the exception unwinds, by address. */
    public List<Call> terminatesAt() {
        return unwinding().terminations().stream()
                .map(each -> new Call(analysis, each))
                .sorted(BY_PLACE)
                .toList();
    }

    /** Up to {@code limit} endings of one kind, nearest first: those over exact calls if there are any, else others. */
    public List<Ending> nearestEndings(Ending.Kind kind, int limit) {
        EndingPath.Kind wanted =
                switch (kind) {
                    case CAUGHT -> EndingPath.Kind.CAUGHT;
                    case TERMINATED -> EndingPath.Kind.TERMINATED;
                    case UNCAUGHT -> EndingPath.Kind.UNCAUGHT;
                };
        return analysis.exceptions.endings(site, type, wanted, limit).stream()
                .map(ending -> new Ending(analysis, ending))
                .toList();
    }

    private Unwinding unwinding() {
        Unwinding walked = unwinding;
        if (walked == null) {
            walked = analysis.exceptions.unwind(site, type);
            unwinding = walked;
        }
        return walked;
    }

    @Override
    Object key() {
        return List.of(site, type);
    }
}
