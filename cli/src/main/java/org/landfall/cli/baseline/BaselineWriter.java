package org.landfall.cli.baseline;

import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.landfall.output.Json;

/** Writes a baseline: JSON with one entry on each line, so that changes merge and review well. */
public final class BaselineWriter {
    private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|.)");

    private BaselineWriter() {}

    public static void write(Writer out, Baseline baseline) throws IOException {
        comments(out, baseline.comments);
        out.write("{\"" + BaselineReader.VERSION_FIELD + "\": " + BaselineReader.VERSION + ",\n");
        list(out, "suppress", baseline.linesOf(Suppression.class));
        out.write(",\n");
        list(out, "findings", baseline.linesOf(KnownFinding.class));
        out.write("}\n");
    }

    private static void list(Writer out, String field, List<? extends BaselineLine> lines) throws IOException {
        out.write("\"" + field + "\": [\n");
        for (int index = 0; index < lines.size(); index++) {
            BaselineLine line = lines.get(index);
            comments(out, line.remarks().comments());
            StringWriter text = new StringWriter();
            Json.bare(text, json -> fields(json, line));
            out.write(readable(text.toString().strip()) + (index + 1 < lines.size() ? ",\n" : "\n"));
        }
        out.write("]");
    }

    /** Letters stand as they are, so that a reason in any language can be read in a diff. */
    private static String readable(String json) {
        return ESCAPE.matcher(json).replaceAll(escape -> {
            char meant = escape.group(1) == null ? '\\' : (char) Integer.parseInt(escape.group(1), 16);
            return Matcher.quoteReplacement(Character.isLetter(meant) ? String.valueOf(meant) : escape.group());
        });
    }

    private static void comments(Writer out, List<String> comments) throws IOException {
        for (String comment : comments) {
            out.write(comment + "\n");
        }
    }

    private static void fields(Json json, BaselineLine line) throws IOException {
        if (line instanceof KnownFinding entry) {
            json.word("severity", entry.severity());
            json.string("ending", entry.ending());
            json.string("type", entry.type());
            optional(json, "texts", entry.texts());
            optional(json, "in", entry.places());
        } else if (line instanceof Suppression suppression) {
            optional(json, "function", suppression.function());
            optional(json, "type", suppression.type());
            optional(json, "path", suppression.path());
        }
        optional(json, "reason", line.remarks().reason());
    }

    private static void optional(Json json, String field, String value) throws IOException {
        json.string(field, Optional.of(value).filter(text -> !text.isEmpty()));
    }

    private static void optional(Json json, String field, List<String> values) throws IOException {
        if (!values.isEmpty()) {
            json.strings(field, values);
        }
    }
}
