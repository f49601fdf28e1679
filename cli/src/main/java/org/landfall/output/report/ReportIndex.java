package org.landfall.output.report;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.Analysis;
import org.landfall.ExceptionType;
import org.landfall.Function;
import org.landfall.output.Json;
import org.landfall.output.Words;
import org.landfall.output.audit.AuditWords;

/** Numbers the functions, types and sets of types that the report's chunks refer to. It is written last. */
final class ReportIndex {
    private final Analysis analysis;
    private final Map<Function, Integer> functions = new LinkedHashMap<>();
    private final Map<ExceptionType, Integer> types = new LinkedHashMap<>();
    private final Map<List<ExceptionType>, Integer> sets = new HashMap<>();
    private final List<int[]> members = new ArrayList<>();

    /** A cache by identity, which avoids hashing the long lists that many calls share. */
    private final IdentityHashMap<List<ExceptionType>, Integer> sharedSets = new IdentityHashMap<>();

    /** The file's own functions have their positions in {@link Analysis#functions}, and the empty set is 0. */
    ReportIndex(Analysis analysis) {
        this.analysis = analysis;
        analysis.functions().forEach(this::function);
        set(List.of());
    }

    int function(Function function) {
        return functions.computeIfAbsent(function, key -> functions.size());
    }

    int type(ExceptionType type) {
        return types.computeIfAbsent(type, key -> types.size());
    }

    int set(List<ExceptionType> set) {
        return sets.computeIfAbsent(set, key -> {
            members.add(set.stream().mapToInt(this::type).distinct().toArray());
            return members.size() - 1;
        });
    }

    /** As {@link #set}, for a list object that is passed many times. */
    int sharedSet(List<ExceptionType> set) {
        return sharedSets.computeIfAbsent(set, this::set);
    }

    void write(ReportChunks chunks) throws IOException {
        chunks.write("index", out -> {
            out.objects("functions", functions.keySet(), function -> describe(out, function));
            out.objects("types", types.keySet(), type -> {
                out.string("mangled", type.mangled());
                out.string("name", Words.type(type));
            });
            out.objects("sets", members, set -> out.numbers("types", set));
        });
    }

    private void describe(Json out, Function function) throws IOException {
        out.address("entry", function.entry());
        out.string("name", function.name());
        out.string("short", AuditWords.name(function));
        out.string("symbol", function.symbol().orElse(""));
        out.number("size", function.instructionCount());
        out.file(function, analysis);
        out.objects("parts", function.parts(), out::range);
    }
}
