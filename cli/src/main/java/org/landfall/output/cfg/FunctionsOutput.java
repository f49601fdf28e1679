package org.landfall.output.cfg;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.stream.Collectors;
import org.landfall.AddressRange;
import org.landfall.Analysis;
import org.landfall.ExceptionType;
import org.landfall.Function;
import org.landfall.output.Json;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** The list of functions: their parts, the evidence for each, whether it returns, and what it throws. */
public final class FunctionsOutput {
    private static final int MAX_TYPES = 3;

    private FunctionsOutput() {}

    public static void json(Writer out, Analysis analysis, List<Function> functions) throws IOException {
        Json.document(out, analysis, json -> json.objects("functions", functions, each -> fields(json, each)));
    }

    private static void fields(Json json, Function function) throws IOException {
        json.function(function);
        json.objects("parts", function.parts(), json::range);
        json.strings("evidence", function.evidence());
        json.bool("returns", function.returns());
        json.mangledNames("throws", function.thrownTypes());
        json.doubts(function);
    }

    public static void text(Text text, List<Function> functions) throws IOException {
        for (Function function : functions) {
            long size = function.parts().stream()
                    .mapToLong(part -> part.end() - part.start())
                    .sum();
            text.add(hex(function.entry()) + "  ").line(Style.STRONG, function.name());
            text.add(Style.FAINT, "    " + Words.count(size, "byte") + otherParts(function));
            text.add(Style.FAINT, "; evidence: " + String.join(", ", function.evidence()));
            text.add(Style.CAUTION, function.returns() ? "" : "; never returns");
            text.add(Style.CAUTION, function.isUnresolved() ? "; unresolved: " + Words.doubts(function) : "");
            List<ExceptionType> thrown = function.thrownTypes();
            text.line(Style.TYPE, thrown.isEmpty() ? "" : "; throws " + Words.types(thrown, MAX_TYPES));
        }
        text.line(Style.FAINT, Words.count(functions.size(), "function"));
    }

    private static String otherParts(Function function) {
        List<AddressRange> others = function.parts().stream()
                .filter(part -> !part.contains(function.entry()))
                .toList();
        String starts = others.stream().map(part -> hex(part.start())).collect(Collectors.joining(", "));
        return others.isEmpty() ? "" : ", with " + (others.size() == 1 ? "a part" : "parts") + " at " + starts;
    }
}
