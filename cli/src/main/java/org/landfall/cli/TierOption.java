package org.landfall.cli;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.Confidence;
import org.landfall.output.Words;
import picocli.CommandLine.Option;

/** The option that limits a result to one tier. */
final class TierOption {
    @Option(
            names = "--confidence",
            paramLabel = "TIER",
            description = "Only what this tier supports: certain, likely or bounded.")
    private @Nullable String name;

    Confidence orElse(Confidence byDefault) {
        if (name == null) {
            return byDefault;
        }
        return Stream.of(Confidence.values())
                .filter(tier -> Words.of(tier).equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(
                        () -> new UsageException("--confidence takes certain, likely or bounded, not '" + name + "'"));
    }
}
