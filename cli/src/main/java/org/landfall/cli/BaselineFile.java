package org.landfall.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.landfall.cli.Baseline.Entry;
import org.landfall.output.Json;

/** Reads and writes a baseline: JSON with one finding on each line, so that changes merge and review well. */
final class BaselineFile {
    private static final String VERSION_FIELD = "landfallBaseline";
    private static final int VERSION = 1;

    /** The message is one line that names the file and the cause. */
    static final class Unreadable extends IOException {
        private static final long serialVersionUID = 1L;

        Unreadable(Path file, String cause) {
            super(file + ": " + cause);
        }
    }

    private final Path file;
    private final JsonParser parser;

    private BaselineFile(Path file, JsonParser parser) {
        this.file = file;
        this.parser = parser;
    }

    static void write(Writer out, Baseline baseline) throws IOException {
        out.write("{\"" + VERSION_FIELD + "\": " + VERSION + ", \"findings\": [");
        String separator = "\n";
        for (Entry entry : baseline.entries()) {
            StringWriter line = new StringWriter();
            Json.bare(line, json -> {
                json.string("fingerprint", entry.fingerprint());
                json.string("family", entry.family());
                json.strings("texts", entry.texts());
                if (!entry.reason().isEmpty()) {
                    json.string("reason", entry.reason());
                }
            });
            out.write(separator + line.toString().strip());
            separator = ",\n";
        }
        out.write("\n]}\n");
    }

    /** People edit the file, so any Unicode encoding and a comma after the last line are fine. */
    static Baseline read(Path file) throws Unreadable {
        JsonFactory factory = JsonFactory.builder()
                .enable(JsonReadFeature.ALLOW_TRAILING_COMMA)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .build();
        try (InputStream in = Files.newInputStream(file);
                JsonParser parser = factory.createParser(in)) {
            return new BaselineFile(file, parser).document();
        } catch (Unreadable explained) {
            throw explained;
        } catch (NoSuchFileException missing) {
            throw new Unreadable(file, "no such baseline; --write-baseline makes one");
        } catch (AccessDeniedException denied) {
            throw new Unreadable(file, "permission denied");
        } catch (JsonProcessingException wrong) {
            String line = wrong.getLocation() == null
                    ? ""
                    : "line " + wrong.getLocation().getLineNr() + ": ";
            String cause = wrong.getOriginalMessage().split("[:(]", 2)[0].strip();
            boolean encoding = cause.startsWith("Invalid UTF");
            String complaint = encoding ? "is not Unicode; save it as UTF-8" : "is not valid JSON (" + cause + ")";
            throw new Unreadable(file, line + "the baseline " + complaint);
        } catch (IOException failure) {
            throw new Unreadable(file, "cannot read the baseline: " + failure.getMessage());
        }
    }

    /** A later version may have entries of any shape, so an error in them is held back until the version is checked. */
    private Baseline document() throws IOException {
        if (parser.nextToken() != JsonToken.START_OBJECT) {
            throw notABaseline();
        }
        boolean versioned = false;
        List<Entry> entries = null;
        Unreadable fault = new Unreadable(file, "the baseline has no list \"findings\"");
        for (String field = nextField(); !field.isEmpty(); field = nextField()) {
            if (field.equals(VERSION_FIELD)) {
                checkVersion();
                versioned = true;
            } else if (field.equals("findings")) {
                try {
                    entries = entries();
                } catch (Unreadable wrong) {
                    fault = wrong;
                    skipToTopLevel();
                }
            } else {
                parser.skipChildren();
            }
        }
        if (!versioned) {
            throw notABaseline();
        } else if (entries == null) {
            throw fault;
        } else if (parser.nextToken() != null) {
            throw atLine("more follows the end of the baseline");
        }
        return new Baseline(entries);
    }

    private void skipToTopLevel() throws IOException {
        while (parser.getParsingContext().getNestingDepth() > 1) {
            parser.nextToken();
        }
    }

    private void checkVersion() throws IOException {
        String version = parser.getText().strip();
        if (!version.matches("[1-9][0-9]*(\\.0+)?")) {
            throw atLine("\"" + VERSION_FIELD + "\" must be a version number, such as " + VERSION);
        } else if (Double.parseDouble(version) > VERSION) {
            throw new Unreadable(
                    file,
                    "the baseline has format version " + version + ", and this Landfall reads only version " + VERSION
                            + "; use a newer Landfall");
        }
    }

    private List<Entry> entries() throws IOException {
        expect(JsonToken.START_ARRAY, "\"findings\" must be a list");
        List<Entry> entries = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            expect(JsonToken.START_OBJECT, "a finding must be an object");
            entries.add(entry());
        }
        return entries;
    }

    private Entry entry() throws IOException {
        String fingerprint = "";
        String family = "";
        String reason = "";
        List<String> texts = List.of();
        for (String field = nextField(); !field.isEmpty(); field = nextField()) {
            switch (parser.currentToken() == JsonToken.VALUE_NULL ? "" : field) {
                case "fingerprint" -> fingerprint = string().strip().toLowerCase(Locale.ROOT);
                case "family" -> family = string().strip();
                case "reason" -> reason = string();
                case "texts" -> texts = strings();
                default -> parser.skipChildren();
            }
        }
        if (!fingerprint.matches("[0-9a-f]{16}")) {
            throw atLine("a finding needs a \"fingerprint\" of 16 hexadecimal digits");
        }
        return new Entry(fingerprint, family, texts, reason);
    }

    /** Moves to the value of the object's next field that has a name, and returns the name; empty at the end. */
    private String nextField() throws IOException {
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            parser.nextToken();
            if (!name.isEmpty()) {
                return name;
            }
            parser.skipChildren();
        }
        return "";
    }

    private List<String> strings() throws IOException {
        expect(JsonToken.START_ARRAY, "\"texts\" must be a list");
        List<String> strings = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            strings.add(string());
        }
        return strings;
    }

    private String string() throws IOException {
        expect(JsonToken.VALUE_STRING, "expected text in quotes");
        return parser.getText();
    }

    private void expect(JsonToken token, String complaint) throws Unreadable {
        if (parser.currentToken() != token) {
            throw atLine(complaint);
        }
    }

    private Unreadable atLine(String complaint) {
        return new Unreadable(file, "line " + parser.currentTokenLocation().getLineNr() + ": " + complaint);
    }

    private Unreadable notABaseline() {
        return new Unreadable(file, "not a baseline: it has no field \"" + VERSION_FIELD + "\"");
    }
}
