package org.landfall.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What one exception type says about a program. {@code errors.txt} explains each property.
 *
 * @param sources the functions of the compiled library that are documented to throw it
 */
public record ErrorModel(Meaning meaning, boolean onlyLibrary, boolean isFlagged, List<NamePattern> sources) {
    private static final String FROM = "from=";
    private static final ErrorModel PLAIN = new ErrorModel(Meaning.NONE, false, false, List.of());
    private static final List<Entry> ENTRIES = read();
    private static final Map<String, ErrorModel> BY_TYPE = new ConcurrentHashMap<>();

    public enum Meaning {
        NONE,
        ALLOCATION,
        INNER,
        PRECONDITION,
        PATTERN,
        STREAM
    }

    private record Entry(NamePattern type, ErrorModel model) {}

    private static List<Entry> read() {
        List<Entry> entries = new ArrayList<>();
        for (List<String> words : DataFile.entries(ErrorModel.class, "errors.txt")) {
            int colon = words.indexOf(":");
            ErrorModel model = model(words.subList(0, colon));
            words.subList(colon + 1, words.size()).forEach(type -> entries.add(new Entry(NamePattern.of(type), model)));
        }
        return entries;
    }

    private static ErrorModel model(List<String> properties) {
        String first = properties.get(0);
        List<NamePattern> sources = properties.stream()
                .filter(each -> each.startsWith(FROM))
                .map(each -> NamePattern.of(each.substring(FROM.length())))
                .toList();
        Meaning meaning = first.startsWith(FROM) ? Meaning.NONE : Meaning.valueOf(first.toUpperCase(Locale.ROOT));
        return new ErrorModel(meaning, properties.contains("only-library"), properties.contains("flagged"), sources);
    }

    /** For a mangled type. */
    public static ErrorModel of(String type) {
        return BY_TYPE.computeIfAbsent(
                type,
                key -> ENTRIES.stream()
                        .filter(entry -> entry.type().matches(type))
                        .map(Entry::model)
                        .findFirst()
                        .orElse(PLAIN));
    }

    /** For a mangled function. One that has no name may be any. */
    public boolean isDocumentedFor(String function) {
        return sources.stream().anyMatch(source -> source.matches(function));
    }
}
