package org.landfall.support;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Collects what could not be read or analysed. Sorted, so that the result does not depend on the threads that report.
 * Messages that agree up to their first digit are alike, and a flood of alike ones hides no other.
 */
public final class Warnings {
    public enum Kind {
        DAMAGE,
        MISSING_FILE,
        UNUSED_DECLARATION,
        UNRECOGNISED_CODE,
        INTERNAL_ERROR,
        FAILED_PASS
    }

    public record Entry(Kind kind, String message) {}

    static final int MAX_ALIKE = 100;
    private static final int MAX_LENGTH = 2000;

    /** Each group keeps one message more than it shows, as the sign that some were left out. */
    private final Map<String, TreeMap<String, Kind>> byOpening = new TreeMap<>();

    private final Doubts doubts = new Doubts();
    private final Set<String> missingLibraries = new TreeSet<>();
    private int damages;

    /** The code that the warnings, and the limits that were reached, leave in doubt. */
    public Doubts doubts() {
        return doubts;
    }

    /** How often damage has been reported, repeats included. */
    public synchronized int damages() {
        return damages;
    }

    public synchronized void add(Kind kind, String message) {
        String text = message.length() > MAX_LENGTH ? message.substring(0, MAX_LENGTH) + "..." : message;
        TreeMap<String, Kind> alike = byOpening.computeIfAbsent(openingOf(text), key -> new TreeMap<>());
        alike.put(text, kind);
        damages += kind == Kind.DAMAGE ? 1 : 0;
        if (alike.size() > MAX_ALIKE + 1) {
            alike.pollLastEntry();
        }
    }

    /** A library or a debug file was not found, or cannot be used. */
    public void missing(String message) {
        add(Kind.MISSING_FILE, message);
    }

    public synchronized void missingLibrary(String name, String message) {
        missingLibraries.add(name);
        missing(message);
    }

    public synchronized List<String> missingLibraries() {
        return List.copyOf(missingLibraries);
    }

    private static String openingOf(String message) {
        int end = 0;
        while (end < message.length() && !Character.isDigit(message.charAt(end))) {
            end++;
        }
        return message.substring(0, end);
    }

    public void damaged(String structure, MalformedException problem) {
        add(Kind.DAMAGE, structure + " is damaged: " + problem.getMessage());
    }

    /** Reports a fault of ours in the analysis of the function at {@code entry}. */
    public void internalError(String subject, long entry, RuntimeException bug) {
        add(Kind.INTERNAL_ERROR, describe(subject + " at " + Hex.of(entry), bug) + "; it is marked unresolved");
        doubts.add(Doubt.FAILED_PASS, entry);
    }

    /** Reports a fault of ours that may have cost any function edges. */
    public void failedPass(String subject, RuntimeException bug) {
        failedPass(describe(subject, bug) + "; throws and landings may be missing");
    }

    public void failedPass(String message) {
        add(Kind.FAILED_PASS, message);
        doubts.addEverywhere(Doubt.FAILED_PASS);
    }

    private static String describe(String subject, RuntimeException bug) {
        Cancellation.check();
        StackTraceElement[] trace = bug.getStackTrace();
        String where = trace.length == 0 ? "" : " in " + trace[0].getFileName() + ":" + trace[0].getLineNumber();
        return "internal error while analysing " + subject + " ("
                + bug.getClass().getSimpleName() + where + ")";
    }

    /** Reads one table; if it is damaged, what was read before the damage stands. */
    public void reading(String structure, Runnable reader) {
        try {
            reader.run();
        } catch (MalformedException problem) {
            damaged(structure, problem);
        }
    }

    public synchronized List<Entry> entries() {
        List<Entry> entries = new ArrayList<>();
        byOpening.forEach((opening, alike) -> {
            alike.entrySet().stream()
                    .limit(MAX_ALIKE)
                    .forEach(each -> entries.add(new Entry(each.getValue(), each.getKey())));
            if (alike.size() > MAX_ALIKE) {
                String omission = "further warnings that start with '" + opening.strip() + "' are left out";
                entries.add(new Entry(alike.lastEntry().getValue(), omission));
            }
        });
        return entries;
    }
}
