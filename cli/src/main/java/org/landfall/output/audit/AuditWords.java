package org.landfall.output.audit;

import java.util.stream.Collectors;
import org.landfall.Finding;
import org.landfall.Function;
import org.landfall.Names;
import org.landfall.ThrowSite;
import org.landfall.UnreachedHandler;
import org.landfall.output.Words;

/** The sentences that the formats of an audit share. */
public final class AuditWords {
    private static final int LONG_NAME = 60;

    private AuditWords() {}

    /** The function's short name, without the template arguments if they make it long. */
    public static String name(Function function) {
        return shortened(function.shortName());
    }

    static String shortened(String name) {
        return (name.length() <= LONG_NAME ? name : withoutArguments(name))
                .replace("[abi:cxx11]", "")
                .replace("::__cxx11::", "::");
    }

    static String withoutArguments(String name) {
        StringBuilder outline = new StringBuilder();
        int depth = 0;
        for (int index = 0; index < name.length(); index++) {
            char next = name.charAt(index);
            depth -= next == '>' ? 1 : 0;
            if (depth == 0) {
                outline.append(next).append(next == '<' ? "..." : "");
            }
            depth += next == '<' ? 1 : 0;
        }
        // The brackets of an operator's name do not balance.
        return depth == 0 ? outline.toString() : name;
    }

    /** What happens in {@code function}, the last on a finding's path. */
    static String cause(Finding.Kind kind, String function) {
        return switch (kind) {
            case LEAVES_MAIN -> "an exception leaves main";
            case LEAVES_THREAD -> "an exception leaves " + function + ", where a thread starts";
            case LEAVES_INITIALISER -> "an exception leaves " + function + ", which runs at start-up";
            case LEAVES_EXIT_HANDLER -> "an exception leaves " + function + ", which runs at exit";
            case LEAVES_SIGNAL_HANDLER -> "an exception leaves " + function + ", which handles a signal";
            case LEAVES_C_EXPORT -> "an exception leaves the library through " + function + ", which has C linkage";
            case NOEXCEPT -> "an exception meets noexcept in " + function;
            case SPECIFICATION -> "an exception violates a specification in " + function;
            case DURING_UNWINDING -> "an exception leaves a destructor while " + function + " is being unwound";
            case NOTHING_CAUGHT -> "a rethrow runs with nothing caught, below " + function;
            case NO_CALL_FRAME -> "an exception reaches " + function + ", which has no unwind information";
            case HANDLER_TERMINATES -> "a handler in " + function + " ends the program";
            case JOINABLE_THREAD -> "an exception unwinds past a running std::thread in " + function;
            case SWALLOWED_CANCELLATION -> "a handler in " + function + " keeps a thread from exiting";
            case TWO_UNWINDERS -> "an exception enters " + function + " from a library with its own unwinder";
        };
    }

    public static String cause(Finding finding) {
        return cause(finding.kind(), name(finding.end().function()));
    }

    /** Such as {@code std::runtime_error "no such key"}. */
    public static String thrown(Finding finding) {
        ThrowSite site = finding.throwSite();
        String texts = finding.texts().stream().map(text -> " \"" + text + '"').collect(Collectors.joining());
        String callee = site.importName()
                .filter(name -> site.kind() == ThrowSite.Kind.EXTERNAL && !name.contains("__throw_"))
                .orElse("");
        String source = callee.isEmpty() ? "" : " from " + shortened(Names.withoutParameters(callee));
        return type(finding)
                + finding.libraryMessage().map(text -> " \"" + text + '"').orElse(texts)
                + source;
    }

    static String type(Finding finding) {
        return finding.type()
                .map(Words::type)
                .map(AuditWords::shortened)
                .orElse("throw;")
                .replace("__cxxabiv1::__forced_unwind", "the exit of a thread")
                .replace("std::__ios_failure", "std::ios_base::failure");
    }

    /** Such as {@code std::out_of_range leaves main}. */
    static String headline(Finding finding) {
        String type = type(finding);
        String function = PathFrame.lastOwn(PathFrame.of(finding)).name();
        return switch (finding.kind()) {
            case HANDLER_TERMINATES -> "the handler for " + type + " in " + function + " ends the program";
            case DURING_UNWINDING ->
                type + " leaves a destructor while " + name(finding.end().function()) + " is being unwound";
            case JOINABLE_THREAD, SWALLOWED_CANCELLATION ->
                cause(finding.kind(), function).replace("an exception", type);
            default -> cause(finding).replace("an exception", type);
        };
    }

    /** Whether the path needs an indirect call that has no evidence for its target, or a type that is not known. */
    public static boolean isPossible(Finding finding) {
        return finding.confidence() == Finding.Confidence.BOUNDED;
    }

    public static String confidence(Finding.Confidence confidence) {
        return switch (confidence) {
            case CERTAIN -> "direct calls";
            case LIKELY -> "likely";
            case BOUNDED -> "possible";
            case UNKNOWN_IMPORT -> "depends on code that was not read";
        };
    }

    public static String fold(Finding.Fold fold) {
        return switch (fold) {
            case ALLOCATION -> "bad_alloc or length_error";
            case UNKNOWN_IMPORT -> "through code that was not read";
            case LIBRARY_CHECK -> "internal checks of the standard library";
            case PRESUMED_NOEXCEPT -> "below calls that probably cannot throw";
            case RULED_OUT -> "ruled out by a constant or a check";
        };
    }

    static String handler(UnreachedHandler handler) {
        return Words.clause(handler.clause()) + " in " + name(handler.function());
    }

    public static String capitalised(String sentence) {
        return Character.toUpperCase(sentence.charAt(0)) + sentence.substring(1);
    }
}
