package org.landfall.support;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Collects what could not be read. Sorted, so that the result does not depend on the threads that report. Messages
 * that agree up to their first digit are of one kind, and a flood of one kind hides no other.
 */
public final class Warnings {
    static final int MAX_OF_A_KIND = 100;
    private static final int MAX_LENGTH = 2000;

    /** Each kind keeps one message more than it shows, as the sign that some were left out. */
    private final Map<String, TreeSet<String>> byKind = new TreeMap<>();

    public synchronized void add(String message) {
        String text = message.length() > MAX_LENGTH ? message.substring(0, MAX_LENGTH) + "..." : message;
        TreeSet<String> alike = byKind.computeIfAbsent(kindOf(text), kind -> new TreeSet<>());
        alike.add(text);
        if (alike.size() > MAX_OF_A_KIND + 1) {
            alike.pollLast();
        }
    }

    private static String kindOf(String message) {
        int end = 0;
        while (end < message.length() && !Character.isDigit(message.charAt(end))) {
            end++;
        }
        return message.substring(0, end);
    }

    public void damaged(String structure, MalformedException problem) {
        add(structure + " is damaged: " + problem.getMessage());
    }

    /** Reports a fault of ours that cost one part of the result its precision. */
    public void internalError(String subject, RuntimeException bug) {
        StackTraceElement[] trace = bug.getStackTrace();
        String where = trace.length == 0 ? "" : " in " + trace[0].getFileName() + ":" + trace[0].getLineNumber();
        add("internal error while analysing " + subject + " (" + bug.getClass().getSimpleName() + where
                + "); its open questions are marked unresolved");
    }

    /** Reads one table; if it is damaged, what was read before the damage stands. */
    public void reading(String structure, Runnable reader) {
        try {
            reader.run();
        } catch (MalformedException problem) {
            damaged(structure, problem);
        }
    }

    public synchronized List<String> messages() {
        List<String> messages = new ArrayList<>();
        byKind.forEach((kind, alike) -> {
            alike.stream().limit(MAX_OF_A_KIND).forEach(messages::add);
            if (alike.size() > MAX_OF_A_KIND) {
                messages.add("further warnings that start with '" + kind.strip() + "' are left out");
            }
        });
        return List.copyOf(messages);
    }
}
