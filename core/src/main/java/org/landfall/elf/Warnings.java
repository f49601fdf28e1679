package org.landfall.elf;

import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** Collects what could not be read. Sorted, so that the order does not depend on the threads that report. */
public final class Warnings {
    private final SortedSet<String> messages = new TreeSet<>();

    public synchronized void add(String message) {
        messages.add(message);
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
        return List.copyOf(messages);
    }
}
