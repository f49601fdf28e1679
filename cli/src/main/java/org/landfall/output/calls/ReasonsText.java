package org.landfall.output.calls;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.landfall.Analysis;
import org.landfall.CallGraph;
import org.landfall.CallSite;
import org.landfall.Confidence;
import org.landfall.Function;
import org.landfall.Vtable;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** The calls that may reach one function, the best supported first, each with the reason. */
public record ReasonsText(Text text, Analysis analysis, CallGraph graph) {
    private static final int MAX_POSSIBLE = 5;
    private static final int MAX_CLASSES = 3;
    private static final int TIER_WIDTH = 10;

    private record Caller(CallSite site, CallSite.Reason reason) {}

    /** Of the calls in {@code callers}. */
    public void write(Function target, List<Function> callers) throws IOException {
        List<Caller> found = callers.stream()
                .flatMap(caller -> graph.callsIn(caller).stream())
                .flatMap(site -> site.reasonFor(target).map(reason -> new Caller(site, reason)).stream())
                .sorted(Comparator.comparing(caller -> caller.reason().confidence()))
                .toList();
        text.heading(target);
        vtables(target);
        long likely = found.stream()
                .filter(caller -> caller.reason().confidence().isAtLeast(Confidence.LIKELY))
                .count();
        int shown = Words.shown(found.size(), (int) likely + MAX_POSSIBLE);
        for (Caller caller : found.subList(0, shown)) {
            text.add("  ").column(Style.TYPE, Words.of(caller.reason().confidence()), TIER_WIDTH);
            text.add(hex(caller.site().address()) + " in "
                    + caller.site().function().shortName());
            text.line(Style.FAINT, ": " + explanation(caller.reason()));
        }
        if (shown < found.size() || found.isEmpty()) {
            text.line(
                    Style.FAINT,
                    found.isEmpty()
                            ? "  no call there can reach it"
                            : "  and " + Words.count(found.size() - shown, "more call") + " that nothing rules out");
        }
    }

    private void vtables(Function target) throws IOException {
        List<String> slots = new ArrayList<>();
        for (Vtable table : analysis.vtables()) {
            IntStream.range(0, table.slots().size())
                    .filter(slot -> table.slots()
                            .get(slot)
                            .filter(edge -> edge.target().equals(OptionalLong.of(target.entry())))
                            .isPresent())
                    .forEach(slot -> slots.add("slot " + slot + " of " + table.className()));
        }
        int shown = Words.shown(slots.size(), MAX_CLASSES);
        if (shown > 0) {
            text.line(
                    Style.FAINT,
                    "  in " + String.join(", ", slots.subList(0, shown))
                            + (shown < slots.size() ? " and " + Words.number(slots.size() - shown) + " more" : ""));
        }
    }

    private static String explanation(CallSite.Reason reason) {
        return switch (reason.method()) {
            case "direct" -> "a direct call";
            case "traced" -> "its address, or that of its vtable, is seen to arrive there";
            case "class-family" -> "it overrides the same function as one that arrives there";
            case "same-offset" -> "it is stored at the offset that the call loads from, or passed in the same position";
            case "fitting-slot" -> "nothing was traced; its vtable fits all calls on the object";
            case "fitting-arguments" -> "nothing was traced; its address is taken, and the call sets its arguments";
            case "vtable-slot" -> "it can be in that slot of a table";
            case "related-classes" -> "it is in that slot, in a class that is related to the object's";
            case "address-taken", "relative-vtable" -> "its address is taken or exported";
            case "signature", "field", "class-hierarchy" -> "it has the declared type (" + reason.method() + ")";
            default -> "the call's values list it (" + reason.method() + ")";
        };
    }
}
