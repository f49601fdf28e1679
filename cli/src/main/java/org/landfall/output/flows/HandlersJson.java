package org.landfall.output.flows;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.Clause;
import org.landfall.Confidence;
import org.landfall.Function;
import org.landfall.TryRange;
import org.landfall.output.Json;

/** The try ranges of each function that has any, as JSON. */
public record HandlersJson(Json json) {

    public static void write(Writer out, Analysis analysis, List<Function> functions) throws IOException {
        List<Function> guarded = functions.stream()
                .filter(function -> !function.tryRanges().isEmpty())
                .toList();
        Json.document(out, analysis, json -> json.objects("functions", guarded, new HandlersJson(json)::function));
    }

    private void function(Function function) throws IOException {
        json.function(function);
        json.objects("ranges", function.tryRanges(), range -> {
            json.range(range.range());
            json.address("pad", range.pad());
            json.objects("clauses", range.clauses(), clause -> clause(range, clause));
        });
    }

    private void clause(TryRange range, Clause clause) throws IOException {
        json.word("kind", clause.kind());
        json.number("selector", clause.selector());
        if (clause.kind() == Clause.Kind.CATCH) {
            json.type(clause.types().get(0));
        } else if (clause.kind() == Clause.Kind.SPECIFICATION) {
            json.objects("allowed", clause.types(), json::type);
        }
        json.bool("terminates", range.terminatesFor(clause));
        json.mangledNames("reachedBy", range.typesReaching(clause));
        json.mangledNames("likelyReachedBy", range.typesReaching(clause, Confidence.LIKELY));
    }
}
