package org.landfall.exceptions.findings;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.conditions.LibraryCode;
import org.landfall.exceptions.conditions.Replay;
import org.landfall.exceptions.findings.Hazard.Way;
import org.landfall.exceptions.findings.Rating.Confidence;
import org.landfall.exceptions.findings.Rating.Fold;
import org.landfall.exceptions.findings.Rating.Severity;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.rtti.Type;
import org.landfall.runtime.ErrorModel;
import org.landfall.runtime.ErrorModel.Meaning;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Role;
import org.landfall.support.Lazy;
import org.landfall.support.Worklist;

/** Separates what a program's authors would act on from what nearly every correct C++ program contains. */
final class Ratings {
    /** An accessor, its check and the function that throws. */
    private static final int MAX_ACCESSOR_DEPTH = 3;

    private final LibraryCode library;
    private final ExceptionFlow flow;
    private final TypeSet forced;

    /** Whether the analysed code cancels threads. If not, only code outside could. */
    private final boolean cancels;

    private final Lazy<Set<Frame>> inThreads;

    Ratings(LibraryCode library, ExceptionFlow flow, List<Frame> frames) {
        this.library = library;
        this.flow = flow;
        forced = flow.types().forced;
        cancels = flow.modules().stream()
                .anyMatch(module -> !module.isRuntimeLibrary && module.models().anyHas(Role.CANCEL));
        inThreads = new Lazy<>(() -> new HashSet<>(Worklist.reach(
                frames.stream()
                        .filter(frame -> frame.roots().contains(Root.THREAD))
                        .toList(),
                (frame, next) -> frame.sites()
                        .forEach(
                                site -> Arrays.asList(site.callees(Tier.LIKELY)).forEach(next)))));
    }

    Rating of(Cause cause, Type type, Way way, Reach reach) {
        Confidence confidence = confidence(type, way, reach);
        Fold fold = fold(type, way, confidence, reach);
        if (fold != null) {
            return new Rating(confidence, Severity.NOTE, fold);
        }
        boolean isPrecondition = library.meaningAt(way.source(), type) == Meaning.PRECONDITION;
        Replay replay = (isPrecondition || reach == Reach.BOUNDED) ? flow.replay(way.calls(), type) : Replay.OPEN;
        if (replay == Replay.RULED_OUT && reach == Reach.BOUNDED) {
            return new Rating(confidence, Severity.NOTE, Fold.RULED_OUT);
        }
        // With -fnon-call-exceptions, a signal handler is meant to throw. A cancellation must come at the wrong moment.
        boolean isDoubtful = confidence == Confidence.BOUNDED
                || cause == Cause.LEAVES_SIGNAL_HANDLER
                || (isCancellation(type, way) && cause != Cause.SWALLOWED_CANCELLATION)
                || isDescribedCheck(way.source(), type)
                || replay == Replay.COUNTED_POSITION
                || (isPrecondition && !flow.tiers().contains(Tier.LIKELY));
        return new Rating(confidence, isDoubtful ? Severity.WARNING : Severity.ERROR, null);
    }

    /** A function that asks for the current exception probably rethrows only if there is one. */
    static Rating ofEmptyRethrow(Way way, Reach reach) {
        if (reach == Reach.ANY) {
            return new Rating(Confidence.UNKNOWN_IMPORT, Severity.NOTE, Fold.UNKNOWN_IMPORT);
        } else if (reach != Reach.EXACT) {
            return new Rating(reach == Reach.LIKELY ? Confidence.LIKELY : Confidence.BOUNDED, Severity.WARNING, null);
        }
        boolean asks = way.first().frame().sites().stream().anyMatch(site -> site.kind() == Site.Kind.CAPTURE);
        return new Rating(Confidence.CERTAIN, asks ? Severity.WARNING : Severity.ERROR, null);
    }

    private Confidence confidence(Type type, Way way, Reach reach) {
        Site.Kind source = way.source().kind();
        boolean guessedRoot = reach == Reach.ANY && way.sink().frame().isJunction();
        boolean guessedCancellation = isCancellation(type, way)
                && !(cancels && inThreads.get().contains(way.sink().frame()));
        if (way.trail.needsCallback
                || guessedRoot
                || guessedCancellation
                || (type.isUnknown() && source != Site.Kind.THROW)) {
            return Confidence.UNKNOWN_IMPORT;
        }
        if (reach.tier() == Tier.BOUNDED || type.isUnknown()) {
            return Confidence.BOUNDED;
        }
        return reach == Reach.EXACT && source != Site.Kind.RETHROW_POINTER ? Confidence.CERTAIN : Confidence.LIKELY;
    }

    private boolean isCancellation(Type type, Way way) {
        return forced.contains(type.id()) && !exitsThread(way.source());
    }

    private static boolean exitsThread(Site site) {
        Frame frame = site.frame();
        return !frame.isJunction()
                && frame.module().models().roleAt(frame.function().onlyCallee(site.block())) == Role.FORCE_UNWIND;
    }

    private @Nullable Fold fold(Type type, Way way, Confidence confidence, Reach reach) {
        Meaning meaning = library.meaningAt(way.source(), type);
        if (meaning == Meaning.ALLOCATION) {
            return Fold.ALLOCATION;
        } else if (confidence == Confidence.UNKNOWN_IMPORT) {
            return Fold.UNKNOWN_IMPORT;
        } else if (forced.contains(type.id())
                ? library.holds(way.last().frame())
                : isInnerCheck(way, type, meaning, reach)) {
            return Fold.LIBRARY_CHECK;
        }
        return reach == Reach.ANY ? Fold.PRESUMED_NOEXCEPT : null;
    }

    private boolean isInnerCheck(Way way, Type type, Meaning meaning, Reach reach) {
        Site source = way.source();
        if (meaning == Meaning.INNER || source.frame().isJunction()) {
            return true;
        } else if (meaning == Meaning.STREAM) {
            return reach.tier() == Tier.BOUNDED
                    || !source.frame().module().targets().isTraced();
        } else if (library.isRuntime(source.frame())) {
            return (reach.tier() == Tier.BOUNDED && meaning != Meaning.PRECONDITION)
                    || !isDocumented(way, type, meaning);
        }
        return isDescribedCheck(source, type) && !takesPosition(LibraryCode.calleeOf(source));
    }

    /** By the function of the compiled library that the program calls. Where that has no name, by the type. */
    private boolean isDocumented(Way way, Type type, Meaning meaning) {
        List<Site> calls = way.calls();
        int outer = (int) calls.stream()
                .takeWhile(call -> library.isRuntime(call.frame()))
                .count();
        Frame called = calls.get(outer - 1).frame();
        boolean isHelper = !called.module().program().returns(called.function().entry());
        String name = LibraryCode.nameOf(called);
        ErrorModel model = ErrorModel.of(type.name());
        boolean isLinkedInUnnamed = name.isEmpty() && !called.module().isRuntimeLibrary && outer <= MAX_ACCESSOR_DEPTH;
        return isHelper
                || model.isDocumentedFor(name)
                || meaning == Meaning.PATTERN
                || (isLinkedInUnnamed && meaning == Meaning.PRECONDITION);
    }

    /** A function that is only described is taken to throw all that any of its family does. */
    private boolean isDescribedCheck(Site source, Type type) {
        Frame frame = source.frame();
        if (frame.isJunction()
                || source.kind() != Site.Kind.EXTERNAL
                || forced.contains(type.id())
                || !library.isSource(source, type)) {
            return false;
        }
        long callee = frame.function().onlyCallee(source.block());
        FunctionModel model = frame.module().models().at(callee);
        return frame.module().program().returns(callee)
                && model != null
                && model.source() == FunctionModel.Source.LISTED;
    }

    private static boolean takesPosition(String function) {
        return function.contains("6substrE") || function.contains("2atE");
    }
}
