package org.landfall.output.calls;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.landfall.Analysis;
import org.landfall.CallFigures;
import org.landfall.CallGraph;
import org.landfall.CallSite;
import org.landfall.Function;
import org.landfall.IndirectTransfer.Status;
import org.landfall.Names;
import org.landfall.ReturnTargets;
import org.landfall.TargetSet;
import org.landfall.output.Sources;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** The call graph for a person: how precise it is, or the calls and returns of some functions. */
public final class CallsText {
    private static final int MAX_NAMES = 12;
    private static final int LABEL_WIDTH = 20;

    private CallsText() {}

    public static void summary(Text text, Analysis analysis, CallGraph graph) throws IOException {
        CallFigures figures = graph.figures();
        text.add(Style.STRONG, analysis.file().toString())
                .add(": " + Words.count(analysis.functions().size(), "function"))
                .endLine();
        text.endLine();
        methods(text, analysis, graph);
        text.endLine();
        text.add(Words.number(figures.typedCalls()) + " of " + Words.count(figures.openCalls(), "indirect call"));
        text.add(" that need a bound have a type");
        text.line(
                Style.STRONG,
                figures.openCalls() == 0 ? "" : " (" + percent(figures.typedCalls(), figures.openCalls()) + ")");
        if (figures.describedCalls() < figures.openCalls()) {
            text.line(
                    Style.FAINT,
                    Words.number(figures.openCalls() - figures.describedCalls())
                            + " are in code without debug information");
        }
        text.endLine();
        row(text, Style.STRONG, "Average targets", "base", "untyped", "refined", "reduction");
        averages(
                text,
                "indirect calls",
                figures.base().calls(),
                figures.untyped().calls(),
                figures.refined().calls());
        averages(
                text,
                "returns",
                figures.base().returns(),
                figures.untyped().returns(),
                figures.refined().returns());
        averages(
                text,
                "all branches",
                figures.base().branches(),
                figures.untyped().branches(),
                figures.refined().branches());
    }

    private static void methods(Text text, Analysis analysis, CallGraph graph) throws IOException {
        Map<String, LongSummaryStatistics> methods = new TreeMap<>();
        for (Function function : analysis.functions()) {
            for (CallSite site : graph.callsIn(function)) {
                methods.computeIfAbsent(site.method(), key -> new LongSummaryStatistics())
                        .accept(site.targetSet()
                                .map(TargetSet::size)
                                .orElse(site.callees().size()));
            }
        }
        row(text, Style.STRONG, "Method", "sites", "targets", "most");
        for (Map.Entry<String, LongSummaryStatistics> method : methods.entrySet()) {
            LongSummaryStatistics sizes = method.getValue();
            row(
                    text,
                    Style.PLAIN,
                    method.getKey(),
                    Words.number(sizes.getCount()),
                    decimal(sizes.getAverage()),
                    Words.number(sizes.getMax()));
        }
    }

    private static void averages(Text text, String label, double base, double untyped, double refined)
            throws IOException {
        row(text, Style.PLAIN, label, decimal(base), decimal(untyped), decimal(refined), percent(base - refined, base));
    }

    private static void row(Text text, Style style, String label, String... cells) throws IOException {
        text.column(style, label, LABEL_WIDTH);
        for (String cell : cells) {
            text.add(style, String.format(Locale.ROOT, "%12s", cell));
        }
        text.endLine();
    }

    private static String decimal(double value) {
        return String.format(Locale.ROOT, "%,.1f", value);
    }

    private static String percent(double part, double whole) {
        return decimal(whole == 0 ? 0 : 100 * part / whole) + "%";
    }

    public static void functions(Text text, Analysis analysis, CallGraph graph, List<Function> functions)
            throws IOException {
        for (Function function : functions) {
            if (!function.equals(functions.get(0))) {
                text.endLine();
            }
            text.add(Style.STRONG, function.name())
                    .add(" at " + hex(function.entry()))
                    .endLine();
            for (CallSite site : graph.callsIn(function)) {
                call(text, analysis, site);
            }
            returns(text, graph, function);
        }
    }

    private static void call(Text text, Analysis analysis, CallSite site) throws IOException {
        List<String> names = new ArrayList<>();
        site.callees()
                .forEach(edge -> names.add(
                        edge.target().isPresent()
                                ? nameAt(analysis, edge.target().getAsLong())
                                : Names.withoutParameters(edge.importName().orElseThrow())));
        site.targetSet().ifPresent(set -> {
            Arrays.stream(set.addresses()).forEach(entry -> names.add(nameAt(analysis, entry)));
            set.imports().forEach(name -> names.add(Names.withoutParameters(name)));
        });
        text.add(Style.FAINT, "  " + hex(site.address()) + "  ").add(site.isTailCall() ? "tail call " : "call ");
        if (site.isIndirect()) {
            text.add(
                    site.status() == Status.UNRESOLVED ? Style.CAUTION : Style.TYPE,
                    Words.of(site.status()) + " (" + site.method() + "): ");
        }
        text.line(Style.PLAIN, names.isEmpty() ? "nothing in this file" : first(names));
        if (site.source().isPresent()) {
            text.line(
                    Style.FAINT,
                    "      at " + Sources.withInlinedCalls(site.source().get()));
        }
    }

    private static String nameAt(Analysis analysis, long entry) {
        return analysis.functionAt(entry).map(Function::shortName).orElse(hex(entry));
    }

    private static String first(List<String> names) {
        String shown = String.join(", ", names.subList(0, Math.min(MAX_NAMES, names.size())));
        return names.size() <= MAX_NAMES ? shown : shown + " and " + Words.number(names.size() - MAX_NAMES) + " more";
    }

    private static void returns(Text text, CallGraph graph, Function function) throws IOException {
        if (!function.returns()) {
            text.line(Style.PLAIN, "  never returns");
            return;
        }
        ReturnTargets targets = graph.returnsOf(function);
        List<String> places = Stream.concat(
                        Stream.of(targets.addresses()), targets.sets().stream().map(graph::returnAddresses))
                .flatMapToLong(Arrays::stream)
                .sorted()
                .distinct()
                .mapToObj(Words::hex)
                .toList();
        text.add("  returns to " + (places.isEmpty() ? "no call in this file" : first(places)));
        text.line(Style.FAINT, targets.mayLeaveFile() ? " (and perhaps to another file)" : "");
    }
}
