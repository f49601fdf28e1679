package org.landfall.output.summary;

import java.io.IOException;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.Function;
import org.landfall.Summary;
import org.landfall.Summary.Count;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** The whole analysis on one screen. */
public final class SummaryText {
    private static final int LABEL_WIDTH = 22;
    private static final int MAX_UNRESOLVED = 5;

    private final Text text;
    private final Summary summary;
    private final boolean isTraced;

    private SummaryText(Text text, Summary summary, boolean isTraced) {
        this.isTraced = isTraced;
        this.text = text;
        this.summary = summary;
    }

    public static void write(Text text, Analysis analysis) throws IOException {
        text.add(Style.STRONG, analysis.file().toString())
                .add(": " + analysis.architecture() + " " + analysis.fileKind())
                .endLine();
        SummaryText writer = new SummaryText(text, analysis.summary(), analysis.isTraced());
        writer.controlFlow();
        writer.exceptions();
        writer.unresolved(analysis);
    }

    private void controlFlow() throws IOException {
        heading("Control flow");
        row(
                "Functions",
                number(Count.FUNCTIONS) + " (non-returning: " + number(Count.NON_RETURNING_FUNCTIONS)
                        + ", split parts joined: " + number(Count.SPLIT_PARTS) + ")");
        row("Instructions", number(Count.INSTRUCTIONS) + " in " + count(Count.BLOCKS, "block"));
        row(
                "Indirect transfers",
                number(Count.EXACT_TRANSFERS) + " exact, " + number(Count.BOUNDED_TRANSFERS) + " bounded, "
                        + number(Count.UNRESOLVED_TRANSFERS) + " unresolved");
        if (summary.get(Count.TRACED_CALLS) + summary.get(Count.GUESSED_CALLS) > 0) {
            row(
                    "Likely targets",
                    "traced for " + count(Count.TRACED_CALLS, "call") + ", guessed for " + number(Count.GUESSED_CALLS));
        }
        row("Jump tables", number(Count.JUMP_TABLES) + " (end inferred: " + number(Count.INFERRED_JUMP_TABLES) + ")");
        row("Unresolved functions", number(Count.UNRESOLVED_FUNCTIONS));
    }

    private void exceptions() throws IOException {
        heading("Exceptions");
        row(
                "Landing pads",
                number(Count.PADS) + " (with handlers: " + number(Count.SELECTING_PADS) + "), "
                        + count(Count.UNWIND_EDGES, "unwind edge"));
        row("Known types thrown", number(Count.THROWN_TYPES));
        row("Calls of throwers", number(Count.EXTERNAL_THROWS) + " in other files");
        row("Own throw sites", count(Count.THROWS, "throw") + ", " + count(Count.RETHROWS, "rethrow"));
        if (summary.get(Count.THROWS) + summary.get(Count.RETHROWS) > 0) {
            row("  may be caught", withLikely(Count.MAY_BE_CAUGHT, Count.LIKELY_CAUGHT));
            row("  may leave the file", number(Count.MAY_LEAVE_FILE));
            row("  may be uncaught", withLikely(Count.MAY_BE_UNCAUGHT, Count.LIKELY_UNCAUGHT));
            row("  may terminate", withLikely(Count.MAY_TERMINATE, Count.LIKELY_TERMINATING));
            row("  may lack landings", number(Count.UNRESOLVED_THROWS));
        }
    }

    private void unresolved(Analysis analysis) throws IOException {
        long total = summary.get(Count.UNRESOLVED_FUNCTIONS);
        if (total == 0) {
            return;
        }
        heading("Edges or landings may be missing in");
        List<Function> first = analysis.functions().stream()
                .filter(Function::isUnresolved)
                .limit(MAX_UNRESOLVED)
                .toList();
        for (Function function : first) {
            text.line(Style.CAUTION, "  " + function.shortName() + ": " + Words.doubts(function));
        }
        if (total > first.size()) {
            text.line(Style.FAINT, "  and " + Words.number(total - first.size()) + " more; --format json has them all");
        }
    }

    private void heading(String title) throws IOException {
        text.endLine();
        text.line(Style.STRONG, title);
    }

    private void row(String label, String value) throws IOException {
        text.add("  ").column(Style.PLAIN, label, LABEL_WIDTH).add(value).endLine();
    }

    private String number(Count count) {
        return Words.number(summary.get(count));
    }

    private String count(Count count, String noun) {
        return Words.count(summary.get(count), noun);
    }

    private String withLikely(Count possible, Count likely) {
        return number(possible) + (isTraced && summary.get(possible) > 0 ? " (likely: " + number(likely) + ")" : "");
    }
}
