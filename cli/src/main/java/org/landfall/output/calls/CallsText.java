package org.landfall.output.calls;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.landfall.Analysis;
import org.landfall.CallFigures;
import org.landfall.CallGraph;
import org.landfall.CallSite;
import org.landfall.Edge;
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
public record CallsText(Text text, Analysis analysis, CallGraph graph) {
    private static final int MAX_NAMES = 12;
    private static final int LABEL_WIDTH = 20;

    private interface Property<T> {
        Optional<T> of(CallSite site);
    }

    public void summary() throws IOException {
        CallFigures figures = graph.figures();
        long open = figures.openCalls();
        text.add(Style.STRONG, analysis.file().toString());
        text.line(Style.PLAIN, ": " + Words.count(analysis.functions().size(), "function"));
        text.endLine();
        methods("Method", site -> Optional.of(site.method()), CallSite::targetSet);
        if (figures.openCalls() > 0 && analysis.isTraced()) {
            methods("Likely targets", site -> site.likelySet().map(TargetSet::method), CallSite::likelySet);
        }
        text.add(Words.number(figures.typedCalls()) + " of " + Words.count(open, "indirect call"));
        text.add(" that need a bound have a type");
        text.line(Style.STRONG, open == 0 ? "" : " (" + percent((double) figures.typedCalls(), (double) open) + ")");
        long undescribed = open - figures.describedCalls();
        if (undescribed > 0) {
            text.line(Style.FAINT, Words.number(undescribed) + " are in code without debug information");
        }
        text.endLine();
        row(Style.STRONG, "Average targets", "base", "untyped", "refined", "reduction");
        averages("indirect calls", figures, CallFigures.Averages::calls);
        averages("returns", figures, CallFigures.Averages::returns);
        averages("all branches", figures, CallFigures.Averages::branches);
    }

    private void methods(String title, Property<String> method, Property<TargetSet> set) throws IOException {
        Map<String, LongSummaryStatistics> methods = new TreeMap<>();
        for (Function function : analysis.functions()) {
            for (CallSite site : graph.callsIn(function)) {
                int targets =
                        set.of(site).map(TargetSet::size).orElse(site.callees().size());
                method.of(site)
                        .ifPresent(name -> methods.computeIfAbsent(name, key -> new LongSummaryStatistics())
                                .accept(targets));
            }
        }
        row(Style.STRONG, title, "sites", "targets", "most");
        for (Map.Entry<String, LongSummaryStatistics> each : methods.entrySet()) {
            LongSummaryStatistics sizes = each.getValue();
            String sites = Words.number(sizes.getCount());
            row(Style.PLAIN, each.getKey(), sites, decimal(sizes.getAverage()), Words.number(sizes.getMax()));
        }
        text.endLine();
    }

    private void averages(String label, CallFigures figures, ToDoubleFunction<CallFigures.Averages> average)
            throws IOException {
        double base = average.applyAsDouble(figures.base());
        double untyped = average.applyAsDouble(figures.untyped());
        double refined = average.applyAsDouble(figures.refined());
        row(Style.PLAIN, label, decimal(base), decimal(untyped), decimal(refined), percent(base - refined, base));
    }

    private void row(Style style, String label, String... cells) throws IOException {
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

    public void functions(List<Function> functions) throws IOException {
        for (Function function : functions) {
            if (!function.equals(functions.get(0))) {
                text.endLine();
            }
            text.heading(function);
            for (CallSite site : graph.callsIn(function)) {
                call(site);
            }
            returns(function);
        }
    }

    private void call(CallSite site) throws IOException {
        List<String> names = new ArrayList<>();
        for (Edge edge : site.callees()) {
            edge.target().ifPresent(entry -> names.add(Words.nameAt(analysis, entry)));
            edge.importName().ifPresent(name -> names.add(Names.withoutParameters(name)));
        }
        site.likelySet().or(site::targetSet).ifPresent(set -> {
            Arrays.stream(set.addresses()).forEach(entry -> names.add(Words.nameAt(analysis, entry)));
            set.imports().forEach(name -> names.add(Names.withoutParameters(name)));
        });
        text.add(Style.FAINT, "  " + hex(site.address()) + "  ").add(site.isTailCall() ? "tail call " : "call ");
        Style style = site.status() == Status.UNRESOLVED ? Style.CAUTION : Style.TYPE;
        String bound = Words.of(site.status()) + " (" + site.method() + ")";
        if (site.isIndirect()) {
            text.add(
                    style,
                    site.likelySet().map(set -> "likely (" + set.method() + ")").orElse(bound) + ": ");
        }
        text.add(names.isEmpty() ? "nothing in this file" : first(names));
        text.line(
                style,
                site.likelySet().isEmpty()
                        ? ""
                        : "; " + bound + ": "
                                + Words.count(site.targetSet().orElseThrow().size(), "target"));
        Sources.write(text, "      ", site.source());
    }

    private static String first(List<String> names) {
        String shown = String.join(", ", names.subList(0, Math.min(MAX_NAMES, names.size())));
        return names.size() <= MAX_NAMES ? shown : shown + " and " + Words.number(names.size() - MAX_NAMES) + " more";
    }

    private void returns(Function function) throws IOException {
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
