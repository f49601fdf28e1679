package org.landfall.cli;

import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.Function;
import picocli.CommandLine.Option;

/** The option that narrows a command to one function. */
final class FunctionOption {
    private static final int MAX_SUGGESTIONS = 3;

    @Option(
            names = "--function",
            paramLabel = "F",
            description = "Only this function: a name, mangled or not, or an address in it.")
    private @Nullable String wanted;

    boolean isGiven() {
        return wanted != null;
    }

    /** The functions that were asked for, or all of them. */
    List<Function> select(Analysis analysis) {
        return wanted == null ? analysis.functions() : find(wanted, analysis);
    }

    /** A name wins over an address without {@code 0x}, since {@code add} is both. */
    static List<Function> find(String wanted, Analysis analysis) {
        List<Function> named = wanted.startsWith("0x") ? List.of() : analysis.functionsNamed(wanted);
        OptionalLong address = Addresses.parse(wanted);
        List<Function> found =
                named.isEmpty() && address.isPresent() ? analysis.functionsAround(address.getAsLong()) : named;
        if (found.isEmpty()) {
            throw new UsageException(
                    wanted.startsWith("0x")
                            ? "no function has code at " + wanted
                            : "no function is named '" + wanted + "'" + suggestions(wanted, analysis));
        }
        return found;
    }

    private static String suggestions(String wanted, Analysis analysis) {
        List<String> similar = analysis.functions().stream()
                .filter(function -> function.symbol().isPresent())
                .map(Function::shortName)
                .filter(name -> name.toLowerCase(Locale.ROOT).contains(wanted.toLowerCase(Locale.ROOT)))
                .distinct()
                .limit(MAX_SUGGESTIONS)
                .toList();
        return similar.isEmpty() ? "; 'landfall functions' lists them" : "; similar: " + String.join(", ", similar);
    }
}
