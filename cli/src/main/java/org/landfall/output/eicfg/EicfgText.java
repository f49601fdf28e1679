package org.landfall.output.eicfg;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import org.landfall.Analysis;
import org.landfall.Function;
import org.landfall.StateGraph;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** The size of a state-labelled graph, as in table 2 of "Exceptional Interprocedural Control Flow Graphs". */
public final class EicfgText {
    private static final int LABEL_WIDTH = 26;
    private static final int NUMBER_WIDTH = 10;

    private EicfgText() {}

    public static void write(Text text, Analysis analysis, List<Function> from, StateGraph.Counts counts)
            throws IOException {
        String start = from.stream().map(Function::name).collect(Collectors.joining(", "));
        text.line(Style.STRONG, analysis.file() + (from.isEmpty() ? "" : ", from " + start));
        row(text, "Instructions", counts.instructions());
        row(text, "Unwind edges", counts.unwindEdges());
        row(text, "Throws", counts.throwSites());
        row(text, "Caught throws", counts.caughtThrows());
        row(text, "Only through exceptions", counts.exceptionalInstructions());
        text.endLine();
        row(text, "Good terminations", counts.goodEnds());
        row(text, "Bad terminations", counts.badEnds());
        row(text, "Unresolved transfers", counts.unresolved());
        if (counts.unresolved() > 0) {
            text.line(Style.CAUTION, "The graph may lack what the unresolved transfers lead to.");
        }
    }

    private static void row(Text text, String label, long value) throws IOException {
        String number = Words.number(value);
        text.add("  ").column(Style.PLAIN, label, LABEL_WIDTH);
        text.add(" ".repeat(Math.max(0, NUMBER_WIDTH - number.length()))).line(Style.PLAIN, number);
    }
}
