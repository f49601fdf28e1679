package org.landfall.output.flows;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.Clause;
import org.landfall.Function;
import org.landfall.TryRange;
import org.landfall.output.Json;
import org.landfall.output.Words;

/** The try ranges of each function that has any, as JSON. */
public final class HandlersJson {
    private final Json json;

    private HandlersJson(Json json) {
        this.json = json;
    }

    public static void write(Writer out, Analysis analysis, List<Function> functions) throws IOException {
        List<Function> guarded = functions.stream()
                .filter(function -> !function.tryRanges().isEmpty())
                .toList();
        Json.document(out, analysis, json -> json.objects("functions", guarded, new HandlersJson(json)::function));
    }

    private void function(Function function) throws IOException {
        json.function(function);
        json.objects("ranges", function.tryRanges(), range -> {
            json.address("start", range.range().start());
            json.address("end", range.range().end());
            json.address("pad", range.pad());
            json.objects("clauses", range.clauses(), clause -> clause(range, clause));
        });
    }

    private void clause(TryRange range, Clause clause) throws IOException {
        json.string("kind", Words.of(clause.kind()));
        json.number("selector", clause.selector());
        if (clause.kind() == Clause.Kind.CATCH) {
            json.type(clause.types().get(0));
        } else if (clause.kind() == Clause.Kind.SPECIFICATION) {
            json.objects("allowed", clause.types(), json::type);
        }
        json.bool("terminates", range.terminatesFor(clause));
        json.strings(
                "reachedBy",
                range.typesReaching(clause).stream().map(type -> type.mangled()).toList());
    }
}
