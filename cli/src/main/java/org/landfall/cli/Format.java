package org.landfall.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.landfall.output.Words;

/** The output formats. An output file whose extension is a format's name implies that format. */
enum Format {
    TEXT,
    JSON,
    DOT,
    HTML,
    GRAPHML,
    SARIF;

    /** The format that was named, else the one that the output's extension implies, else text. */
    static Format choose(@Nullable String name, @Nullable Path output, List<Format> offered) {
        if (name == null && offered.size() == 1) {
            return offered.get(0);
        }
        String wanted = name == null ? Words.of(implied(output)) : name.toLowerCase(Locale.ROOT);
        for (Format format : offered) {
            if (Words.of(format).equals(wanted)) {
                return format;
            }
        }
        String choices = offered.stream().map(Words::of).collect(Collectors.joining(", "));
        throw new UsageException("this command has no format '" + wanted + "'; give --format one of " + choices);
    }

    private static Format implied(@Nullable Path output) {
        String name = output == null ? "" : output.toString().toLowerCase(Locale.ROOT);
        for (Format format : values()) {
            if (name.endsWith("." + Words.of(format))) {
                return format;
            }
        }
        return name.endsWith(".gv") ? DOT : TEXT;
    }
}
