package org.landfall.output.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Clause;
import org.landfall.ExceptionType;
import org.landfall.Flow;
import org.landfall.Function;
import org.landfall.Landing;
import org.landfall.Names;
import org.landfall.ThrowSite;
import org.landfall.TryRange;
import org.landfall.UnwindGraph;
import org.landfall.output.Json;
import org.landfall.output.Words;

/** The report's throws and handlers, and the graph on which the page walks from one to the other. */
record ReportFlows(ReportIndex index) {
    /** A function's clauses with the same text, as one: the LSDA does not say which {@code try} each came from. */
    private record Handler(Function function, String clause, Set<Long> pads, Set<ExceptionType> types) {}

    static void write(ReportChunks chunks, ReportIndex index, Analysis analysis, UnwindGraph graph) throws IOException {
        ReportFlows writer = new ReportFlows(index);
        chunks.write("throws", out -> {
            out.objects("own", analysis.throwSites(), site -> writer.throwSite(out, site));
            out.objects("external", analysis.externalThrowSites(), site -> writer.throwSite(out, site));
        });
        List<Handler> handlers = new ArrayList<>();
        analysis.functions().forEach(function -> handlers.addAll(handlersOf(function)));
        chunks.write("handlers", out -> out.objects("handlers", handlers, handler -> writer.handler(out, handler)));
        chunks.write("graph", out -> out.objects("nodes", graph.nodes(), node -> writer.node(out, node)));
    }

    private void throwSite(Json out, ThrowSite site) throws IOException {
        List<Flow> flows = site.flows();
        out.number("fn", index.function(site.function()));
        out.address("at", site.address());
        boolean external = site.kind() == ThrowSite.Kind.EXTERNAL;
        out.string("what", external ? Names.withoutParameters(site.importName().orElseThrow()) : Words.of(site.kind()));
        out.number("types", index.set(flows.stream().map(Flow::type).toList()));
        out.flag("caught", flows.stream().anyMatch(Flow::mayBeCaught));
        out.flag("outside", flows.stream().anyMatch(Flow::mayLeaveFile));
        out.flag("uncaught", flows.stream().anyMatch(Flow::mayBeUncaught));
        out.flag("terminated", flows.stream().anyMatch(Flow::mayTerminate));
        out.flag("dead", !site.isReachable());
    }

    private static List<Handler> handlersOf(Function function) {
        Map<String, Handler> handlers = new LinkedHashMap<>();
        for (TryRange range : function.tryRanges()) {
            for (Clause clause : range.clauses()) {
                if (clause.kind() != Clause.Kind.CLEANUP) {
                    Handler handler = handlers.computeIfAbsent(
                            Words.clause(clause),
                            label -> new Handler(function, label, new LinkedHashSet<>(), new LinkedHashSet<>()));
                    handler.pads().add(range.pad());
                    handler.types().addAll(range.typesReaching(clause));
                }
            }
        }
        return List.copyOf(handlers.values());
    }

    private void handler(Json out, Handler handler) throws IOException {
        out.number("fn", index.function(handler.function()));
        out.string("clause", handler.clause());
        out.strings("pads", handler.pads().stream().map(Words::hex).toList());
        out.number("types", index.set(List.copyOf(handler.types())));
    }

    private void node(Json out, UnwindGraph.Node node) throws IOException {
        if (node.function().isPresent()) {
            out.number("fn", index.function(node.function().get()));
        }
        out.string("root", node.root().map(Words::of));
        out.flag("outside", node.mayBeCaughtOutside());
        out.flag("unresolved", node.isUnresolved());
        out.objects("passages", node.passages(), passage -> passage(out, passage));
    }

    private void passage(Json out, UnwindGraph.Passage passage) throws IOException {
        if (passage.call().isPresent()) {
            Call call = passage.call().get();
            out.address("at", call.address());
            out.flag("tail", call.isTailCall());
        }
        out.numbers("callees", passage.callees());
        if (!Arrays.equals(passage.likelyCallees(), passage.callees())) {
            out.numbers("likely", passage.likelyCallees());
        }
        out.flag("exact", passage.isExact());
        out.flag("frameless", passage.lacksCallFrame());
        out.number("types", index.sharedSet(passage.types()));
        out.number("starting", index.sharedSet(passage.starting()));
        out.number("leaving", index.sharedSet(passage.leaving()));
        out.number("searching", index.sharedSet(passage.searchPassing()));
        out.objects("effects", passage.effects(), effect -> effect(out, effect));
    }

    private void effect(Json out, UnwindGraph.Effect effect) throws IOException {
        out.number("types", index.sharedSet(effect.types()));
        out.address("via", effect.via().address());
        out.address("next", effect.via().next());
        out.string("ending", effect.ending().map(Words::of));
        Landing landing = effect.landing().orElse(null);
        if (landing != null) {
            out.object("landing", inner -> {
                inner.address("pad", landing.pad());
                inner.number("selector", landing.selector());
                inner.word("action", landing.action());
                inner.string("clause", Words.clause(effect.clause().orElseThrow()));
            });
        }
    }
}
