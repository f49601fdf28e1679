package org.landfall.cli.baseline;

import java.util.List;
import java.util.stream.Collectors;

/**
 * What a person has written about a line of the file.
 *
 * @param line where it stands, or 0 if it is new
 * @param comments as they were written, each with its slashes
 */
record Remarks(int line, String reason, List<String> comments) {
    static final Remarks NONE = new Remarks(0, "", List.of());

    /** The remarks of lines that become one. */
    static Remarks joined(List<Remarks> all) {
        String reason = all.stream()
                .map(Remarks::reason)
                .filter(each -> !each.isEmpty())
                .distinct()
                .collect(Collectors.joining("; "));
        return new Remarks(
                0,
                reason,
                all.stream()
                        .flatMap(each -> each.comments().stream())
                        .distinct()
                        .toList());
    }
}
