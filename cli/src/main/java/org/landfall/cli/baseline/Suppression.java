package org.landfall.cli.baseline;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.Finding;
import org.landfall.output.audit.PathFrame;
import org.landfall.output.audit.SourceRoot;

/**
 * Accepts every finding that fits all of its patterns. An empty pattern fits anything; in the others, {@code *} stands
 * for any text.
 */
record Suppression(String function, String type, String path, Remarks remarks) implements BaselineLine {
    /** A function or a path fits where the exception is thrown, where it enters the user's code, or where it ends, unless that is by leaving main. */
    boolean accepts(Finding finding, SourceRoot root) {
        if (!type.isEmpty()
                && finding.type().stream()
                        .noneMatch(each -> fits(type, each.name()) || fits(type, PathFrame.stable(each.name())))) {
            return false;
        } else if (function.isEmpty() && path.isEmpty()) {
            return true;
        }
        List<PathFrame> frames = PathFrame.of(finding);

        PathFrame first = PathFrame.firstOwn(frames);
        Stream<PathFrame> inner = frames.stream().takeWhile(frame -> !frame.equals(first));
        Stream<PathFrame> ends =
                finding.kind() != Finding.Kind.LEAVES_MAIN ? Stream.of(PathFrame.lastOwn(frames)) : Stream.empty();
        return Stream.concat(Stream.concat(inner, Stream.of(first)), ends)
                .anyMatch(frame -> fitsFunction(frame) && fitsPath(frame, root));
    }

    private boolean fitsFunction(PathFrame frame) {
        return function.isEmpty() || fits(function, frame.stableName()) || fits(function, frame.name());
    }

    private boolean fitsPath(PathFrame frame, SourceRoot root) {
        String pattern = path.replace('\\', '/').replaceFirst("^\\./", "").replaceFirst("/$", "");
        return path.isEmpty()
                || frame.source().stream()
                        .flatMap(source -> Stream.of(source.file(), root.nameOf(source.file())))
                        .anyMatch(file -> fits(pattern, file) || fits(pattern + "/*", file));
    }

    /** Each part between two stars is taken at its first place, which needs no backtracking. */
    private static boolean fits(String pattern, String text) {
        String[] parts = pattern.split("\\*", -1);
        if (parts.length == 1 || !text.startsWith(parts[0])) {
            return pattern.equals(text);
        }
        int position = parts[0].length();
        for (int index = 1; index < parts.length - 1 && position >= 0; index++) {
            int found = text.indexOf(parts[index], position);
            position = found < 0 ? -1 : found + parts[index].length();
        }
        String last = parts[parts.length - 1];
        return position >= 0 && text.length() - last.length() >= position && text.endsWith(last);
    }

    @Override
    public String subject() {
        return "the suppression of "
                + Stream.of(type, function, path)
                        .filter(each -> !each.isEmpty())
                        .collect(Collectors.joining(" in "));
    }
}
