package org.landfall;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.landfall.exceptions.conditions.ThrowLiterals;
import org.landfall.exceptions.findings.Hazard;
import org.landfall.exceptions.findings.Sinks;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.support.Sha256;

/** One way for one throw to end the program. */
public final class Finding extends View {
    private static final int FINGERPRINT_DIGITS = 16;
    private static final int MAX_HELPER_CALLS = 16;

    public enum Kind {
        LEAVES_MAIN,
        LEAVES_THREAD,
        LEAVES_INITIALISER,
        LEAVES_EXIT_HANDLER,
        LEAVES_SIGNAL_HANDLER,
        /** It leaves a library through a function with C linkage, whose callers expect no exception. */
        LEAVES_C_EXPORT,
        NOEXCEPT,
        SPECIFICATION,
        /** It leaves a destructor that runs as cleanup for another exception. */
        DURING_UNWINDING,
        /** A {@code throw;} runs while no handler is open. */
        NOTHING_CAUGHT,
        /** It reaches code without unwind information. */
        NO_CALL_FRAME,
        /** A handler takes it, and then calls {@code std::terminate} or {@code abort}. */
        HANDLER_TERMINATES,
        /** It unwinds past a {@code std::thread} that was neither joined nor detached. */
        JOINABLE_THREAD,
        /** A thread exits or is cancelled, and a handler does not throw that on. */
        SWALLOWED_CANCELLATION,
        /** It comes out of a library that has a private copy of the unwinder. */
        TWO_UNWINDERS
    }

    /** What the path rests on. No level says that an input exists which takes the branches on the way. */
    public enum Confidence {
        /** Every call on the path is exact. */
        CERTAIN,
        /** It needs one of the possible targets of an indirect call, or a type that is not known in full. */
        BOUNDED,
        /** It needs code that was not analysed to throw, or to call back. */
        UNKNOWN_IMPORT,
        /** Each indirect call on the path has evidence for its target. It ranks between the first two. */
        LIKELY
    }

    public enum Severity {
        /** Certain or likely, and not ruled out by any condition on the path. */
        ERROR,
        WARNING,
        /** Of a sort that nearly every correct program has; see {@link Finding#fold}. */
        NOTE
    }

    /** Why a finding is only a note. */
    public enum Fold {
        /** {@code std::bad_alloc} or {@code std::length_error}. */
        ALLOCATION,
        UNKNOWN_IMPORT,
        /** An internal check of the standard library, such as that for a null string. */
        LIBRARY_CHECK,
        /** It needs a bounded call, below a call that the compiler probably knew not to throw. */
        PRESUMED_NOEXCEPT,
        /** A constant, a flag or a check on the path keeps the throw from running. */
        RULED_OUT
    }

    /** Who throws, and why. */
    public enum Origin {
        /** The program, or a library other than the standard one. */
        PROGRAM,
        /** An accessor of the standard library, such as {@code at} or {@code value}, whose caller can check first. */
        PRECONDITION,
        /** A regular expression or a format that is no literal. */
        PATTERN,
        /** A stream that {@code exceptions()} has told to throw. */
        STREAM,
        /** Anything else in the standard library. */
        STANDARD_LIBRARY
    }

    private final Analysis analysis;
    private final Hazard hazard;

    Finding(Analysis analysis, Hazard hazard) {
        this.analysis = analysis;
        this.hazard = hazard;
    }

    public Kind kind() {
        return switch (hazard.cause()) {
            case LEAVES_MAIN -> Kind.LEAVES_MAIN;
            case LEAVES_THREAD -> Kind.LEAVES_THREAD;
            case LEAVES_INITIALISER -> Kind.LEAVES_INITIALISER;
            case LEAVES_EXIT_HANDLER -> Kind.LEAVES_EXIT_HANDLER;
            case LEAVES_SIGNAL_HANDLER -> Kind.LEAVES_SIGNAL_HANDLER;
            case LEAVES_C_EXPORT -> Kind.LEAVES_C_EXPORT;
            case NOEXCEPT -> Kind.NOEXCEPT;
            case SPECIFICATION -> Kind.SPECIFICATION;
            case DURING_UNWINDING -> Kind.DURING_UNWINDING;
            case NOTHING_CAUGHT -> Kind.NOTHING_CAUGHT;
            case NO_CALL_FRAME -> Kind.NO_CALL_FRAME;
            case HANDLER_TERMINATES -> Kind.HANDLER_TERMINATES;
            case JOINABLE_THREAD -> Kind.JOINABLE_THREAD;
            case SWALLOWED_CANCELLATION -> Kind.SWALLOWED_CANCELLATION;
            case TWO_UNWINDERS -> Kind.TWO_UNWINDERS;
        };
    }

    /** Empty for {@link Kind#NOTHING_CAUGHT}. */
    public Optional<ExceptionType> type() {
        return Optional.ofNullable(hazard.type()).map(type -> new ExceptionType(type.name()));
    }

    /** The first call of the path. */
    public ThrowSite throwSite() {
        return new ThrowSite(analysis, hazard.way().first());
    }

    /** The last call of the path. */
    public Call end() {
        return new Call(analysis, hazard.way().last());
    }

    /**
     * A shortest path, from the throw up to the frame where the program ends; never empty. Where a handler throws the
     * exception again, the call that it guards is followed by its rethrow.
     */
    public List<Call> path() {
        return hazard.way().calls().stream()
                .map(site -> new Call(analysis, site))
                .toList();
    }

    public Confidence confidence() {
        return switch (hazard.rating().confidence()) {
            case CERTAIN -> Confidence.CERTAIN;
            case LIKELY -> Confidence.LIKELY;
            case BOUNDED -> Confidence.BOUNDED;
            case UNKNOWN_IMPORT -> Confidence.UNKNOWN_IMPORT;
        };
    }

    public Severity severity() {
        return switch (hazard.rating().severity()) {
            case ERROR -> Severity.ERROR;
            case WARNING -> Severity.WARNING;
            case NOTE -> Severity.NOTE;
        };
    }

    /** Present for a {@link Severity#NOTE}. */
    public Optional<Fold> fold() {
        return Optional.ofNullable(hazard.rating().fold()).map(fold -> switch (fold) {
            case ALLOCATION -> Fold.ALLOCATION;
            case UNKNOWN_IMPORT -> Fold.UNKNOWN_IMPORT;
            case LIBRARY_CHECK -> Fold.LIBRARY_CHECK;
            case PRESUMED_NOEXCEPT -> Fold.PRESUMED_NOEXCEPT;
            case RULED_OUT -> Fold.RULED_OUT;
        });
    }

    public Origin origin() {
        return switch (hazard.source().meaning()) {
            case PRECONDITION -> Origin.PRECONDITION;
            case PATTERN -> Origin.PATTERN;
            case STREAM -> Origin.STREAM;
            default -> hazard.source().isLibrarys() ? Origin.STANDARD_LIBRARY : Origin.PROGRAM;
        };
    }

    /** For an exception of the standard library: its message, such as {@code map::at}, if that is a literal. */
    public Optional<String> libraryMessage() {
        return hazard.way().calls().stream()
                .takeWhile(call -> hazard.source().isLibrarys() && !returnsFrom(call))
                .flatMap(call -> ThrowLiterals.passedAt(call).stream())
                .filter(text -> !text.startsWith("%"))
                .findFirst();
    }

    private static boolean returnsFrom(Site call) {
        return call.frame().module().program().returns(call.frame().function().onlyCallee(call.block()));
    }

    /** The string literals in the throw expression, such as its message, sorted. */
    public List<String> texts() {
        return hazard.texts();
    }

    /**
     * The {@link #texts}. For a throw without any in a function that never returns, the literals that its callers give
     * it, if they are few: inlined, the throw would have those.
     */
    public List<String> messages() {
        Site source = hazard.way().first();
        Frame helper = source.frame();
        if (!texts().isEmpty()
                || source.kind() != Site.Kind.THROW
                || helper.callers().size() > MAX_HELPER_CALLS
                || helper.module().program().returns(helper.function().entry())) {
            return texts();
        }
        return helper.callers().stream()
                .filter(caller -> caller.surelyCalls(helper))
                .flatMap(caller -> ThrowLiterals.passedAt(caller).stream())
                .distinct()
                .sorted()
                .toList();
    }

    /**
     * The kind and type, and the export if there is one, in a form that no rebuild changes. The kinds that end in a
     * frame share one word, since inlining a destructor turns one into another.
     */
    public String family() {
        String ending =
                switch (kind()) {
                    case LEAVES_MAIN -> "main";
                    case LEAVES_THREAD -> "thread";
                    case LEAVES_INITIALISER -> "initialiser";
                    case LEAVES_EXIT_HANDLER -> "exit-handler";
                    case LEAVES_SIGNAL_HANDLER -> "signal-handler";
                    case LEAVES_C_EXPORT ->
                        "export:" + Sinks.cExportOf(hazard.way().last().frame()).orElse("");
                    case NOEXCEPT, SPECIFICATION, DURING_UNWINDING -> "terminate";
                    case NOTHING_CAUGHT -> "nothing-caught";
                    case NO_CALL_FRAME -> "no-call-frame";
                    case HANDLER_TERMINATES -> "handler-terminates";
                    case JOINABLE_THREAD -> "joinable-thread";
                    case SWALLOWED_CANCELLATION -> "swallowed-cancellation";
                    case TWO_UNWINDERS -> "two-unwinders";
                };
        return ending + type().map(type -> " " + type.mangled()).orElse("");
    }

    /**
     * A hash of the {@link #family} and the {@link #texts}. An export has its name to go by, so its texts do not count.
     * Copies of one throw share a fingerprint.
     */
    public String fingerprint() {
        List<String> texts = kind() == Kind.LEAVES_C_EXPORT ? List.of() : texts();
        byte[] identity = (family() + '\0' + String.join("\0", texts)).getBytes(StandardCharsets.UTF_8);
        return Sha256.of(ByteBuffer.wrap(identity)).substring(0, FINGERPRINT_DIGITS);
    }

    @Override
    Object key() {
        return List.of(
                hazard.cause(), type(), hazard.way().source(), hazard.way().sink(), texts());
    }
}
