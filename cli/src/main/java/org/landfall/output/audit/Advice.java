package org.landfall.output.audit;

import org.landfall.Finding;

/** What would mend a finding, in a line. */
final class Advice {
    private Advice() {}

    static String of(Finding finding) {
        String general = of(
                finding.kind(),
                AuditWords.type(finding),
                AuditWords.name(finding.end().function()));
        String first =
                switch (finding.origin()) {
                    case PRECONDITION -> checkFor(finding);
                    case PATTERN -> "Use a literal pattern";
                    case STREAM -> "Test the stream instead of setting exceptions()";
                    case STANDARD_LIBRARY ->
                        AuditWords.type(finding).contains("filesystem_error")
                                ? "Use the overload that takes an error_code"
                                : "";
                    case PROGRAM -> "";
                };
        return AuditWords.capitalised(first.isEmpty() ? general : first + ", or " + general) + ".";
    }

    private static String checkFor(Finding finding) {
        String type = AuditWords.type(finding);
        if (!type.equals("std::out_of_range")) {
            return type.contains("cast") ? "Cast a pointer and test it" : "Check first that it holds such a value";
        }
        return finding.libraryMessage().orElse("").startsWith("sto")
                ? "Use std::from_chars"
                : "Check the index or key first";
    }

    static String of(Finding.Kind kind, String type, String function) {
        return switch (kind) {
            case LEAVES_MAIN -> "catch " + type + " on this path, at the latest in main";
            case LEAVES_THREAD -> "catch " + type + " in the thread's own function";
            case LEAVES_INITIALISER -> "catch " + type + " in the initialiser, or do the work in main";
            case LEAVES_EXIT_HANDLER -> "catch " + type + " in the function that runs at exit";
            case LEAVES_SIGNAL_HANDLER -> "set a flag in the signal handler instead of throwing";
            case LEAVES_C_EXPORT -> "catch " + type + " in " + function + " and return an error code";
            case NOEXCEPT -> "catch " + type + " inside the destructor or noexcept function";
            case SPECIFICATION -> "catch " + type + " in " + function + ", or drop its throw(...)";
            case DURING_UNWINDING -> "catch " + type + " inside the destructor";
            case NOTHING_CAUGHT -> "call this only from a handler, or test std::current_exception() first";
            case NO_CALL_FRAME -> "compile " + function + " with -fexceptions, and link with --eh-frame-hdr";
            case HANDLER_TERMINATES -> "let the handler return an error or call exit";
            case JOINABLE_THREAD -> "join the thread in a destructor, as std::jthread does";
            case SWALLOWED_CANCELLATION ->
                "rethrow in catch (...), or catch abi::__forced_unwind first and rethrow that";
            case TWO_UNWINDERS -> "link the library without -static-libgcc, or catch " + type + " inside it";
        };
    }
}
