package org.landfall.output;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.landfall.Analysis;
import org.landfall.Clause;
import org.landfall.Ending;
import org.landfall.ExceptionType;
import org.landfall.Function;
import org.landfall.IndirectTransfer;

/** How numbers, addresses and the analysis's terms are spelled in output. */
public final class Words {
    private Words() {}

    public static String hex(long address) {
        return "0x" + Long.toHexString(address);
    }

    /** {@code CATCH_ALL} becomes {@code catch-all}. */
    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** With commas between thousands, whatever the locale. */
    public static String number(long value) {
        StringBuilder digits = new StringBuilder(Long.toString(value));
        for (int position = digits.length() - 3; position > 0; position -= 3) {
            digits.insert(position, ',');
        }
        return digits.toString();
    }

    /** Such as {@code 1 pad} and {@code 2 pads}. */
    public static String count(long value, String noun) {
        return number(value) + " " + noun + (value == 1 ? "" : "s");
    }

    /** How many of {@code count} items to show. One more than the limit is shown, rather than "and 1 more". */
    public static int shown(int count, int limit) {
        return count <= limit + 1 ? count : limit;
    }

    /** The short name of the function at {@code entry}, or else the address. */
    public static String nameAt(Analysis analysis, long entry) {
        return analysis.functionAt(entry).map(Function::shortName).orElse(hex(entry));
    }

    /** Such as {@code parse}, or {@code parse [libconf.so.1]}: an address in a library means nothing without it. */
    public static String nameWithLibrary(Function function) {
        Optional<Path> library = function.library();
        return LongNames.shorten(function.shortName())
                + (library.isEmpty() ? "" : " [" + library.get().getFileName() + "]");
    }

    public static String type(ExceptionType type) {
        return type.isUnknown() ? "an unknown type" : type.name();
    }

    /** The first {@code limit} types, and how many more there are. */
    public static String types(List<ExceptionType> types, int limit) {
        int shown = shown(types.size(), limit);
        String names = types.stream().limit(shown).map(Words::type).collect(Collectors.joining(", "));
        return shown == types.size() ? names : names + " and " + number(types.size() - shown) + " more";
    }

    /** Why a file operation failed, without the file's name. */
    public static String reason(IOException problem) {
        if (problem instanceof NoSuchFileException) {
            return "no such file";
        } else if (problem instanceof AccessDeniedException) {
            return "permission denied";
        }
        return String.valueOf(problem instanceof FileSystemException named ? named.getReason() : problem.getMessage());
    }

    /** The clause as source code would have it. */
    public static String clause(Clause clause) {
        String types = clause.types().stream().map(ExceptionType::name).collect(Collectors.joining(", "));
        return switch (clause.kind()) {
            case CLEANUP -> "cleanup";
            case CATCH -> "catch (" + types + ")";
            case CATCH_ALL -> "catch (...)";
            case SPECIFICATION -> "throw(" + types + ")";
        };
    }

    /** Why a flow ends in {@code function}, the outermost on its path. */
    public static String cause(Ending.Cause cause, String function) {
        return switch (cause) {
            case HANDLER -> "a handler in " + function + " takes it";
            case NOEXCEPT -> "a call in " + function + " must not throw";
            case SPECIFICATION -> "the exception specification of " + function + " forbids it";
            case DURING_UNWINDING -> function + " is cleaning up after another exception";
            case LEAVES_MAIN -> "it leaves main";
            case LEAVES_THREAD -> "it leaves " + function + ", where a thread starts";
            case LEAVES_INITIALISER -> "it leaves the initialiser " + function;
            case LEAVES_EXIT_HANDLER -> "it leaves the exit handler " + function;
            case LEAVES_SIGNAL_HANDLER -> "it leaves the signal handler " + function;
            case LEAVES_ENTRY_POINT -> "it reaches the entry point";
            case LEAVES_EXPORT -> "it leaves the library through " + function;
            case LEAVES_CALLBACK -> "it leaves " + function + ", which other files may call";
            case LEAVES_UNCALLED -> "it leaves " + function + ", which has no known caller";
            case NO_CALL_FRAME -> function + " has no unwind information";
        };
    }

    /** Why a function is unresolved, with the first place where that is a transfer or an instruction. */
    public static String doubts(Function function) {
        String place = function.blocks().stream()
                .filter(block -> block.isUndecodable()
                        || block.indirect()
                                .filter(each -> each.status() == IndirectTransfer.Status.UNRESOLVED)
                                .isPresent())
                .findFirst()
                .map(block -> " at " + hex(block.last()))
                .orElse("");
        List<String> reasons = new ArrayList<>(function.doubts());
        reasons.set(0, reasons.get(0) + place);
        return String.join(", ", reasons).replace('-', ' ');
    }
}
