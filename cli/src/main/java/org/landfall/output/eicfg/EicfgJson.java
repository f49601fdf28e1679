package org.landfall.output.eicfg;

import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.ExceptionState;
import org.landfall.ExceptionState.ExceptionObject;
import org.landfall.ExceptionType;
import org.landfall.Function;
import org.landfall.Instruction;
import org.landfall.StateEdge;
import org.landfall.StateGraph;
import org.landfall.StateVertex;
import org.landfall.output.Json;

/** The state-labelled graph as JSON. Functions, states and sets of types are listed once, after their uses. */
public final class EicfgJson {
    private final Json json;
    private final Map<Function, Integer> functions = new LinkedHashMap<>();
    private final Map<ExceptionState, Integer> states = new LinkedHashMap<>();
    private final Map<List<ExceptionType>, Integer> typeSets = new LinkedHashMap<>();

    private EicfgJson(Json json) {
        this.json = json;
    }

    public static void write(Writer out, Analysis analysis, StateGraph graph) throws IOException {
        Json.document(out, analysis, json -> new EicfgJson(json).graph(analysis, graph));
    }

    private void graph(Analysis analysis, StateGraph graph) throws IOException {
        json.word("confidence", graph.confidence());
        counts(graph.counts());
        json.objects("vertices", graph.vertices(), this::vertex);
        json.objects("edges", graph.edges(), this::edge);
        json.objects("functions", functions.keySet(), function -> {
            json.function(function);
            json.file(function, analysis);
        });
        json.objects("states", states.keySet(), this::state);
        Set<ExceptionType> types = new LinkedHashSet<>();
        typeSets.keySet().forEach(types::addAll);
        json.list(
                "typeSets",
                typeSets.keySet(),
                set -> json.element(set.stream().map(ExceptionType::mangled).toList()));
        json.objects("types", types, json::type);
    }

    private void counts(StateGraph.Counts counts) throws IOException {
        json.object("counts", inner -> {
            json.number("instructions", counts.instructions());
            json.number("unwindEdges", counts.unwindEdges());
            json.number("throws", counts.throwSites());
            json.number("caughtThrows", counts.caughtThrows());
            json.number("exceptionalInstructions", counts.exceptionalInstructions());
            json.number("goodEnds", counts.goodEnds());
            json.number("badEnds", counts.badEnds());
            json.number("unresolved", counts.unresolved());
        });
    }

    private void vertex(StateVertex vertex) throws IOException {
        json.string("id", vertex.id());
        json.word("kind", vertex.kind());
        Function function = vertex.function().orElse(null);
        if (function != null) {
            json.number("function", indexIn(functions, function));
        }
        json.string("text", vertex.instruction().map(Instruction::text));
    }

    private void edge(StateEdge edge) throws IOException {
        json.string("from", edge.from().id());
        json.string("to", edge.to().id());
        json.word("kind", edge.kind());
        json.number("state", indexIn(states, edge.state()));
        json.address("returnAddress", edge.returnAddress());
        json.address("regionStart", edge.regionStart());
        json.number("selector", edge.selector());
        json.string("note", edge.note());
    }

    private void state(ExceptionState state) throws IOException {
        json.objects("objects", state.objects(), this::object);
        json.strings("inFlight", state.inFlight().stream().map(StateWords::name).toList());
        json.strings("caught", state.caught().stream().map(StateWords::name).toList());
        json.number("uncaught", state.uncaught());
        json.number("selector", state.selector());
        json.flag("partial", state.isPartial());
    }

    private void object(ExceptionObject object) throws IOException {
        json.string("id", StateWords.name(object.id()));
        json.word("kind", object.kind());
        json.number("typeSet", indexIn(typeSets, object.types()));
        json.address("origin", object.origin());
        json.number("handlerCount", object.handlerCount());
        json.bool("rethrown", object.isRethrown());
        json.flag("inherited", object.isInherited());
    }

    private static <T> int indexIn(Map<T, Integer> table, T value) {
        return table.computeIfAbsent(value, key -> table.size());
    }
}
