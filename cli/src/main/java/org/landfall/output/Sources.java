package org.landfall.output;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.landfall.SourceLocation;

/** Writes source locations, with the calls that they were inlined at. */
public final class Sources {
    private Sources() {}

    /** Such as {@code a.h:3 in check, inlined at a.cc:9}. */
    public static String withInlinedCalls(SourceLocation location) {
        List<SourceLocation> frames = location.frames();
        StringBuilder text = new StringBuilder();
        for (SourceLocation frame : frames.subList(0, frames.size() - 1)) {
            text.append(frame).append(frame.function().isEmpty() ? "" : " in " + frame.function());
            text.append(", inlined at ");
        }
        return text.append(frames.get(frames.size() - 1)).toString();
    }

    /** A line that names the location, if there is one. */
    public static void write(Text text, String indent, Optional<SourceLocation> location) throws IOException {
        if (location.isPresent()) {
            text.line(Text.Style.FAINT, indent + "at " + withInlinedCalls(location.get()));
        }
    }

    /** The field {@code source}, if there is a location: a list of frames, innermost first. */
    public static void write(Json json, Optional<SourceLocation> location) throws IOException {
        if (location.isPresent()) {
            json.objects("source", location.get().frames(), frame -> {
                json.string("file", frame.file());
                json.number("line", frame.line());
                json.number("column", frame.column());
                json.string("function", frame.function());
            });
        }
    }
}
