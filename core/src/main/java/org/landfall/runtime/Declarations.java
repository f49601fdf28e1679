package org.landfall.runtime;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.landfall.demangle.Demangler;
import org.landfall.image.Image;
import org.landfall.support.BadFileException;

/** What a user says that imports throw, and which bases the classes that they throw have. */
public final class Declarations {

    /** A colon that is not part of a C++ name. */
    private static final Pattern SEPARATOR = Pattern.compile("(?<!:|\\[abi):(?!:)");

    private static final Pattern COMMENT = Pattern.compile("#|//");
    private static final Pattern FUNCTION = Pattern.compile("[ -~]+");
    private static final String CLASS = "class ";
    private static final String ONLY = "only ";
    private static final int MAX_QUOTE = 60;

    /** @param only whether the exceptions of its callbacks stay inside the function */
    record Entry(String place, String function, NamePattern pattern, List<String> thrown, boolean only) {}

    /** A type as a line names it. {@code isDefinition} holds for the subject of a {@code class} line. */
    public record Mention(String place, String spelling, String mangled, boolean isDefinition) {}

    private final List<Entry> entries = new ArrayList<>();
    private final List<Mention> mentions = new ArrayList<>();
    private final Map<String, List<String>> bases = new LinkedHashMap<>();

    private Declarations() {}

    /** Where several lines fit an import, the first wins, in the first file that has one. */
    public static Declarations read(List<Path> files) throws BadFileException {
        Declarations declarations = new Declarations();
        for (Path file : files) {
            List<String> lines = TextFile.lines(file);
            for (int index = 0; index < lines.size(); index++) {
                declarations.add(new Line(file, index + 1), COMMENT.split(lines.get(index), 2)[0].strip());
            }
        }
        return declarations;
    }

    private record Line(Path file, int number) {
        String place() {
            return file + ": line " + number;
        }

        BadFileException wrong(String text, String problem) {
            String quote = text.length() > MAX_QUOTE ? text.substring(0, MAX_QUOTE) + "..." : text;
            return new BadFileException(file, "line " + number + ": '" + quote + "' " + problem);
        }
    }

    private void add(Line line, String text) throws BadFileException {
        if (text.isEmpty()) {
            return;
        }
        String[] halves = SEPARATOR.split(text, -1);
        String subject = halves[0].strip();
        if (halves.length != 2 || !FUNCTION.matcher(subject).matches()) {
            throw line.wrong(text, "is not of the form 'FUNCTION: TYPE, ...' or 'class TYPE: BASE, ...'");
        }
        String list = halves[1].strip();
        if (subject.startsWith(CLASS)) {
            bases.putIfAbsent(type(line, subject.substring(CLASS.length()), true), types(line, list));
            return;
        }
        List<String> thrown = types(line, list.startsWith(ONLY) ? list.substring(ONLY.length()) : list);

        boolean only = list.startsWith(ONLY) || thrown.isEmpty();
        entries.add(new Entry(line.place(), subject, NamePattern.of(compact(subject)), thrown, only));
    }

    private List<String> types(Line line, String list) throws BadFileException {
        if (list.equalsIgnoreCase("nothing") || list.equalsIgnoreCase("noexcept")) {
            return List.of();
        }
        List<String> types = new ArrayList<>();
        for (String text : list.split(",", -1)) {
            boolean any =
                    text.strip().equalsIgnoreCase("anything") || text.strip().equals(FunctionModel.ANY_TYPE);
            types.add(any ? FunctionModel.ANY_TYPE : type(line, text.strip(), false));
        }
        return types;
    }

    private String type(Line line, String text, boolean isDefinition) throws BadFileException {
        String mangled = TypeSpelling.mangle(text);
        if (mangled == null) {
            throw line.wrong(text, "is not a type; write a name such as db::Error, a mangled name, or 'nothing'");
        }
        mentions.add(new Mention(line.place(), text, mangled, isDefinition));
        return mangled;
    }

    private static String compact(String name) {
        return name.replace(" ", "").replace("[abi:cxx11]", "");
    }

    /** The entries that fit {@code symbol}, mangled, demangled or without its parameters. */
    List<Entry> matching(String symbol) {
        if (entries.isEmpty()) {
            return List.of();
        }
        List<String> spellings =
                List.of(symbol, compact(Demangler.demangle(symbol)), compact(Demangler.withoutParameters(symbol)));
        return entries.stream()
                .filter(entry -> spellings.stream().anyMatch(entry.pattern()::matches))
                .toList();
    }

    public List<Mention> mentions() {
        return mentions;
    }

    /** The public bases of each declared class, by mangled name. */
    public Map<String, List<String>> bases() {
        return bases;
    }

    /** A warning for each line that fits no import of {@code images}, since it may be misspelled. */
    public List<String> unused(List<Image> images) {
        Set<Entry> unused = new LinkedHashSet<>(entries);
        for (Image image : images) {
            image.imports().symbols().forEach(symbol -> matching(symbol.name()).forEach(unused::remove));
        }
        return unused.stream()
                .map(entry -> entry.place() + ": no import is called " + entry.function())
                .toList();
    }
}
