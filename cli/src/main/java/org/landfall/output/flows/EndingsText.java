package org.landfall.output.flows;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.landfall.Call;
import org.landfall.Confidence;
import org.landfall.Ending;
import org.landfall.Flow;
import org.landfall.output.Sources;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** How one flow ends: a line for each handler or cause, and a shortest path there. */
record EndingsText(Text text, String indent) {
    private static final int MAX_HANDLERS = 3;
    private static final int MAX_TERMINATIONS = 1;
    private static final int VERDICT_WIDTH = 12;

    /** The endings of one kind that are shown, and whether there are others. */
    record Shown(List<Ending> endings, boolean hasMore) {}

    /** For each kind that the flow has, the nearest endings; with {@code inFull}, all. */
    static List<Shown> of(Flow flow, Confidence least, boolean inFull) {
        List<Shown> all = new ArrayList<>();
        for (Ending.Kind kind : Ending.Kind.values()) {
            int limit = inFull ? Integer.MAX_VALUE - 1 : kind == Ending.Kind.CAUGHT ? MAX_HANDLERS : MAX_TERMINATIONS;
            boolean exists = flow.confidenceOf(kind)
                    .filter(best -> best.isAtLeast(least))
                    .isPresent();
            List<Ending> endings = exists ? flow.nearestEndings(kind, limit + 1, least) : List.of();
            if (!endings.isEmpty()) {
                all.add(new Shown(endings.subList(0, Math.min(limit, endings.size())), endings.size() > limit));
            }
        }
        return all;
    }

    void write(Flow flow, List<Shown> all) throws IOException {
        for (Shown shown : all) {
            for (int index = 0; index < shown.endings().size(); index++) {
                ending(
                        shown.endings().get(index),
                        shown.hasMore() && index == shown.endings().size() - 1);
            }
        }
        if (!flow.mayBeCaught() && !flow.mayTerminate() && !flow.mayBeUncaught()) {
            text.line(Style.FAINT, indent + "no handler takes it: it ends its thread, or its function never runs");
        }
        if (flow.dependsOnUnresolved()) {
            text.line(Style.CAUTION, indent + "may be incomplete: it may pass an unresolved function, which cfg lists");
        }
    }

    private void ending(Ending ending, boolean hasMore) throws IOException {
        List<Call> path = ending.path();
        Call outermost = path.get(path.size() - 1);
        String function = Words.nameWithLibrary(outermost.function());
        text.add(indent);
        verdict(ending);
        if (ending.kind() == Ending.Kind.CAUGHT) {
            text.add("by " + Words.clause(ending.clause().orElseThrow()) + " in " + function);
            text.add(Style.FAINT, ", pad " + hex(ending.pad().orElseThrow()));
        } else {
            text.add(Words.cause(ending.cause(), function));
        }
        text.add(Style.CAUTION, tier(ending.confidence())).line(Style.FAINT, hasMore ? " (and further up)" : "");
        if (path.size() > 1) {
            Sources.write(text, indent + " ".repeat(VERDICT_WIDTH), outermost.source());
            text.line(Style.FAINT, indent + " ".repeat(VERDICT_WIDTH) + steps(ending));
        }
    }

    private static String tier(Confidence confidence) {
        return switch (confidence) {
            case CERTAIN -> "";
            case LIKELY -> " (likely)";
            case BOUNDED -> " (possible)";
        };
    }

    /** The call path on one line, from the outermost frame down to the throw. A guess has a question mark. */
    private static String steps(Ending ending) {
        List<Call> path = ending.path();
        StringBuilder steps = new StringBuilder();
        for (int index = path.size() - 1; index > 0; index--) {
            Call call = path.get(index);
            steps.append(Words.nameWithLibrary(call.function()))
                    .append(" (")
                    .append(hex(call.address()))
                    .append(ending.isGuess(call) ? ") ?> " : ") > ");
        }
        return steps + Words.nameWithLibrary(path.get(0).function());
    }

    private void verdict(Ending ending) throws IOException {
        boolean escapes =
                ending.cause() == Ending.Cause.LEAVES_EXPORT || ending.cause() == Ending.Cause.LEAVES_CALLBACK;
        Style severity = ending.isExact() ? Style.BAD : Style.CAUTION;
        switch (ending.kind()) {
            case CAUGHT -> text.column(Style.GOOD, "caught", VERDICT_WIDTH);
            case TERMINATED -> text.column(severity, "terminates", VERDICT_WIDTH);
            case UNCAUGHT ->
                text.column(escapes ? Style.CAUTION : severity, escapes ? "escapes" : "uncaught", VERDICT_WIDTH);
        }
    }
}
