package org.landfall.output.flows;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.landfall.Analysis;
import org.landfall.Clause;
import org.landfall.Confidence;
import org.landfall.ExceptionType;
import org.landfall.Function;
import org.landfall.TryRange;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** Each function's pads: the code that they guard, their clauses, and what reaches each clause. */
public record HandlersText(Text text, int typeLimit, Confidence lead) {
    private static final int MAX_TYPES = 4;
    private static final int CLAUSE_WIDTH = 36;

    private record Pad(long address, List<Integer> selectors) {}

    /** Unless {@code inFull}, leaves out the pads that only clean up, and shortens lists of types. */
    public static void write(Text text, Analysis analysis, List<Function> functions, boolean inFull)
            throws IOException {
        HandlersText writer = new HandlersText(
                text,
                inFull ? Integer.MAX_VALUE - 1 : MAX_TYPES,
                analysis.isTraced() ? Confidence.LIKELY : Confidence.BOUNDED);
        long shown = 0;
        long hidden = 0;
        for (Function function : functions) {
            List<List<TryRange>> pads = byPad(function);
            List<List<TryRange>> chosen =
                    pads.stream().filter(pad -> inFull || selects(pad.get(0))).toList();
            writer.function(function, chosen);
            shown += chosen.size();
            hidden += pads.size() - chosen.size();
        }
        String more = hidden == 0 ? "" : "; --all adds " + Words.number(hidden) + " that only clean up";
        text.line(Style.FAINT, (shown == 0 ? "No handlers" : Words.count(shown, "pad")) + more);
    }

    private static List<List<TryRange>> byPad(Function function) {
        Map<Pad, List<TryRange>> pads = new LinkedHashMap<>();
        for (TryRange range : function.tryRanges()) {
            Pad pad = new Pad(
                    range.pad(), range.clauses().stream().map(Clause::selector).toList());
            pads.computeIfAbsent(pad, key -> new ArrayList<>()).add(range);
        }
        return List.copyOf(pads.values());
    }

    private static boolean selects(TryRange range) {
        return range.clauses().stream().anyMatch(clause -> clause.kind() != Clause.Kind.CLEANUP);
    }

    private void function(Function function, List<List<TryRange>> pads) throws IOException {
        if (pads.isEmpty()) {
            return;
        }
        text.heading(function);
        for (List<TryRange> ranges : pads) {
            String guarded = ranges.stream()
                    .map(TryRange::range)
                    .map(each -> hex(each.start()) + "-" + hex(each.end()))
                    .collect(Collectors.joining(", "));
            text.add("  pad " + hex(ranges.get(0).pad())).line(Style.FAINT, " for " + guarded);
            for (Clause clause : ranges.get(0).clauses()) {
                clause(ranges, clause);
            }
        }
        text.endLine();
    }

    private void clause(List<TryRange> ranges, Clause clause) throws IOException {
        Set<ExceptionType> types = new LinkedHashSet<>();
        Set<ExceptionType> possible = new LinkedHashSet<>();
        for (TryRange range : ranges) {
            types.addAll(range.typesReaching(clause, lead));
            possible.addAll(range.typesReaching(clause));
        }
        possible.removeAll(types);
        String label = Words.clause(clause) + (ranges.get(0).terminatesFor(clause) ? ", terminates" : "");
        text.add("    ").column(Style.PLAIN, label, CLAUSE_WIDTH);
        if (!types.isEmpty()) {
            text.add("reached by ").add(Style.TYPE, Words.types(List.copyOf(types), typeLimit));
        }
        if (!possible.isEmpty()) {
            text.add(
                    Style.FAINT,
                    (types.isEmpty() ? "possibly reached by " : "; possibly by ")
                            + Words.types(List.copyOf(possible), typeLimit));
        }
        text.line(Style.FAINT, types.isEmpty() && possible.isEmpty() ? "nothing reaches it" : "");
    }
}
