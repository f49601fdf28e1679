package org.landfall.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One timed analysis, with the summary that {@code landfall cfg} printed. */
record Report(Measurement cost, String summary) {
    long instructions() {
        return figure("Instructions +([\\d,]+)");
    }

    /** How the result differs from what the generator built, or "exact". */
    String verdict(WorstCase program, int size) {
        if (cost.failed()) {
            return cost.failure();
        }
        List<String> faults = new ArrayList<>();
        expect(faults, "unresolved transfers", figure("([\\d,]+) unresolved"), 0);
        expect(faults, "jump tables", figure("Jump tables +([\\d,]+)"), program.jumpTables());
        expect(faults, "thrown types", figure("Known types thrown +([\\d,]+)"), program.types(size));
        expect(faults, "uncaught throws", figure("may be uncaught +([\\d,]+)"), 0);
        expect(faults, "terminating throws", figure("may terminate +([\\d,]+)"), 0);
        return faults.isEmpty() ? "exact" : String.join("; ", faults);
    }

    private static void expect(List<String> faults, String what, long found, long wanted) {
        if (found != wanted) {
            faults.add(what + ": " + (found < 0 ? "not reported" : found + ", not " + wanted));
        }
    }

    /** The number that {@code pattern} captures, or -1. */
    private long figure(String pattern) {
        Matcher matcher = Pattern.compile(pattern).matcher(summary);
        return matcher.find() ? Long.parseLong(matcher.group(1).replace(",", "")) : -1;
    }
}
