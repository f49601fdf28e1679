package org.landfall.output.audit;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.landfall.Finding;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** A finding's path, from the throw outwards, with one frame to a line. */
record PathText(Text text, SourceRoot root, boolean inFull) {
    private static final int LINES_AT_EACH_END = 3;
    private static final int MAX_NAME_COLUMN = 44;

    /** @param isOwn whether it is in the user's code */
    private record Line(String name, String place, boolean isOwn) {}

    void write(Finding finding) throws IOException {
        List<Line> lines = inFull
                ? PathFrame.of(finding).stream().map(this::lineOf).toList()
                : shortened(folded(PathFrame.of(finding)));
        int width = lines.stream()
                .mapToInt(line -> line.name().length())
                .filter(length -> length <= MAX_NAME_COLUMN)
                .max()
                .orElse(0);
        for (Line line : lines) {
            text.add("    ");
            if (line.place().isEmpty()) {
                text.line(Style.FAINT, line.name());
            } else {
                text.column(line.isOwn() ? Style.PLAIN : Style.FAINT, line.name() + " ", width + 2)
                        .line(Style.FAINT, line.place());
            }
        }
    }

    private Line lineOf(PathFrame frame) {
        return new Line(frame.name(), placeOf(frame), frame.isOwn());
    }

    String placeOf(PathFrame frame) {
        String library = frame.call()
                .function()
                .library()
                .map(file -> file.getFileName() + " ")
                .orElse("");
        return frame.source()
                .map(root::placeOf)
                .orElse(library + Words.hex(frame.call().address()));
    }

    /** Of each run of frames that are not the user's, only the one that the user calls is left. */
    private List<Line> folded(List<PathFrame> frames) {
        List<Line> lines = new ArrayList<>();
        int run = 0;
        for (int index = 0; index < frames.size(); index++) {
            PathFrame frame = frames.get(index);
            if (frame.isOwn()) {
                lines.add(lineOf(frame));
            } else if (index + 1 < frames.size() && !frames.get(index + 1).isOwn()) {
                run++;
            } else {
                String owner = frame.call()
                        .function()
                        .library()
                        .map(file -> file.getFileName().toString())
                        .orElse("a system header");
                lines.add(new Line(
                        frame.name(),
                        "in " + owner + (run == 0 ? "" : ", and " + Words.count(run, "frame") + " below"),
                        false));
                run = 0;
            }
        }
        return lines;
    }

    private static List<Line> shortened(List<Line> lines) {
        int omitted = lines.size() - 2 * LINES_AT_EACH_END;
        if (omitted > 1) {
            lines.subList(LINES_AT_EACH_END, LINES_AT_EACH_END + omitted).clear();
            lines.add(LINES_AT_EACH_END, new Line("(" + omitted + " more frames)", "", false));
        }
        return lines;
    }
}
