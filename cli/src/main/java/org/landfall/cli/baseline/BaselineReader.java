package org.landfall.cli.baseline;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.Finding;

/** Reads a baseline of either format. People edit the file, so comments and a comma after the last line are fine. */
public final class BaselineReader {
    static final String VERSION_FIELD = "landfallBaseline";
    static final int VERSION = 2;
    private static final int MAX_SIZE = 256 << 20;

    /** The message is one line that names the file and the cause. */
    public static final class Unreadable extends IOException {
        private static final long serialVersionUID = 1L;

        Unreadable(Path file, String cause) {
            super(file + ": " + cause);
        }
    }

    private final Path file;
    private final JsonParser parser;

    private final BaselineText text;
    private final List<String> comments = new ArrayList<>();

    private BaselineReader(Path file, JsonParser parser, BaselineText text) {
        this.file = file;
        this.parser = parser;
        this.text = text;
    }

    public static Baseline read(Path file) throws Unreadable {
        JsonFactory factory = JsonFactory.builder()
                .enable(
                        JsonReadFeature.ALLOW_TRAILING_COMMA,
                        JsonReadFeature.ALLOW_JAVA_COMMENTS,
                        JsonReadFeature.ALLOW_YAML_COMMENTS)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .build();
        try (InputStream in = Files.newInputStream(file)) {
            BaselineText text = new BaselineText(in.readNBytes(MAX_SIZE));
            return new BaselineReader(file, factory.createParser(text.text), text).document();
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
            throw new Unreadable(file, line + "the baseline is not valid JSON (" + cause + ")");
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
        List<BaselineLine> lines = null;
        Unreadable fault = null;
        for (String field = nextField(); !field.isEmpty(); field = nextField()) {
            comments.addAll(text.takeComments(parser.currentTokenLocation().getCharOffset(), false));
            if (field.equals(VERSION_FIELD)) {
                checkVersion();
                versioned = true;
            } else if (field.equals("findings") || field.equals("suppress")) {
                lines = lines == null ? new ArrayList<>() : lines;
                fault = fault != null ? skip(fault) : readList(field, lines);
            } else {
                parser.skipChildren();
            }
        }
        if (!versioned) {
            throw notABaseline();
        } else if (fault != null || lines == null) {
            throw fault != null ? fault : new Unreadable(file, "the baseline has no list \"findings\"");
        } else if (parser.nextToken() != null) {
            throw atLine("more follows the end of the baseline");
        }
        comments.addAll(text.takeComments(text.text.length(), false));
        return new Baseline(lines, comments);
    }

    private Unreadable skip(Unreadable fault) throws IOException {
        parser.skipChildren();
        return fault;
    }

    /** Returns what is wrong with the list, if anything is. */
    private @Nullable Unreadable readList(String field, List<BaselineLine> lines) throws IOException {
        try {
            expect(JsonToken.START_ARRAY, "\"" + field + "\" must be a list");
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                expect(JsonToken.START_OBJECT, "each line of \"" + field + "\" must be an object");
                Fields fields = fields();
                lines.add(field.equals("suppress") ? suppression(fields) : entry(fields));
            }
            return null;
        } catch (Unreadable wrong) {
            skipToTopLevel();
            return wrong;
        }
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
                    "the baseline has format version " + version + ", and this Landfall reads up to version " + VERSION
                            + "; use a newer Landfall");
        }
    }

    private record Fields(Map<String, String> words, Map<String, List<String>> lists, Remarks remarks) {
        String word(String field) {
            return words.getOrDefault(field, "").strip();
        }

        List<String> list(String field) {
            return lists.getOrDefault(field, List.of());
        }
    }

    private Fields fields() throws IOException {
        int line = parser.currentTokenLocation().getLineNr();
        Map<String, String> words = new LinkedHashMap<>();
        Map<String, List<String>> lists = new HashMap<>();
        for (String field = nextField(); !field.isEmpty(); field = nextField()) {
            switch (parser.currentToken() == JsonToken.VALUE_NULL ? "" : field) {
                case "fingerprint", "family", "severity", "ending", "type", "function", "path", "reason" ->
                    words.put(field, string());
                case "texts", "in" -> lists.put(field, strings());
                default -> {
                    words.put(field, "");
                    parser.skipChildren();
                }
            }
        }
        List<String> own = text.takeComments(parser.currentTokenLocation().getCharOffset(), true);
        return new Fields(words, lists, new Remarks(line, words.getOrDefault("reason", ""), own));
    }

    /** The version may come last, so an entry shows its format by its fields. */
    private BaselineLine entry(Fields fields) throws Unreadable {
        if (fields.words().containsKey("ending") && !fields.words().containsKey("fingerprint")) {
            Finding.Severity severity = Stream.of(Finding.Severity.values())
                    .filter(each -> each.name().equalsIgnoreCase(fields.word("severity")))
                    .findFirst()
                    .orElseThrow(() -> atLine("a finding needs a \"severity\": error, warning or note"));
            List<String> texts = fields.list("texts").stream().sorted().toList();
            return new KnownFinding(
                    severity, fields.word("ending"), fields.word("type"), texts, fields.list("in"), fields.remarks());
        }
        String fingerprint = fields.word("fingerprint").toLowerCase(Locale.ROOT);
        if (!fingerprint.matches("[0-9a-f]{16}")) {
            throw atLine("a finding needs an \"ending\", or in format 1 a \"fingerprint\" of 16 hexadecimal digits");
        }
        return new FingerprintEntry(fingerprint, fields.word("family"), fields.list("texts"), fields.remarks());
    }

    /** A field that is misspelled would make it accept more than was meant. */
    private BaselineLine suppression(Fields fields) throws Unreadable {
        for (String field : fields.words().keySet()) {
            if (!List.of("function", "type", "path", "reason").contains(field)) {
                throw atLine(
                        "a suppression takes \"function\", \"type\", \"path\" and \"reason\", not \"" + field + "\"");
            }
        }
        if ((fields.word("function") + fields.word("type") + fields.word("path")).isEmpty()) {
            throw atLine("a suppression needs a \"function\", a \"type\" or a \"path\"");
        } else if (fields.word("reason").isEmpty()) {
            throw atLine("a suppression needs a \"reason\"");
        }
        return new Suppression(fields.word("function"), fields.word("type"), fields.word("path"), fields.remarks());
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
        expect(JsonToken.START_ARRAY, "\"" + parser.currentName() + "\" must be a list");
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
