package org.landfall.calls.traced;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source.Kind;
import org.landfall.calls.points.TracedFile;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.support.Worklist;

/** Walks back from the target of a call, through arguments and results, to the loads that it can come from. */
final class TargetOrigins {
    private static final int BUDGET = 64;

    /**
     * @param loads the addresses of those loads
     * @param parameters the positions at which it is an argument of a function that is called through pointers
     */
    record Origins(List<Pointer> loads, Set<Integer> parameters) {}

    private record Value(FunctionCfg function, Pointer pointer) {}

    private record Caller(FunctionCfg function, CallFact call) {}

    private final TracedFile file;
    private final LongPredicate isTaken;
    private final Map<Long, List<Caller>> callers;

    TargetOrigins(TracedFile file, LongPredicate isTaken) {
        this.file = file;
        this.isTaken = isTaken;
        callers = callersIn(file);
    }

    Origins of(FunctionCfg function, CallFact call) {
        Origins origins = new Origins(new ArrayList<>(), new TreeSet<>());
        Worklist<Value> values = new Worklist<>();
        values.add(new Value(function, call.target()));
        values.drain(
                BUDGET,
                value ->
                        value.pointer().choices().forEach(choice -> follow(value.function(), choice, origins, values)));
        return origins;
    }

    private void follow(FunctionCfg function, Pointer value, Origins origins, Worklist<Value> values) {
        if (value.isExactly(Kind.LOAD)) {
            origins.loads().add(value.source().address());
            storedInFrame(function, value.source().address())
                    .forEach(stored -> values.add(new Value(function, stored)));
        } else if (value.isExactly(Kind.RESULT)) {
            FunctionFacts callee = file.factsAt(value.source().call().callee());
            if (callee != null) {
                values.add(new Value(callee.function(), callee.results().get(value.source().number)));
            }
        } else if (value.isExactly(Kind.PARAMETER)) {
            int position = value.source().number;
            if (isTaken.test(function.entry())) {
                origins.parameters().add(position);
            }
            callers.getOrDefault(function.entry(), List.of()).stream()
                    .limit(BUDGET)
                    .forEach(caller -> values.add(
                            new Value(caller.function(), caller.call().argument(position))));
        }
    }

    private Stream<Pointer> storedInFrame(FunctionCfg function, Pointer address) {
        FunctionFacts facts = address.is(Kind.FRAME) ? file.factsAt(function.entry()) : null;
        return facts == null
                ? Stream.empty()
                : file.indexOf(facts).storesInFrame(address.offset()).stream()
                        .limit(BUDGET)
                        .filter(store -> store.address().equals(address))
                        .map(FunctionFacts.Store::value);
    }

    private static Map<Long, List<Caller>> callersIn(TracedFile file) {
        Map<Long, List<Caller>> found = new HashMap<>();
        for (FunctionFacts function : file.facts) {
            for (CallFact call : function.calls()) {
                long callee = call.callee();
                if (file.program.indexOf(callee) >= 0) {
                    found.computeIfAbsent(callee, key -> new ArrayList<>(2)).add(new Caller(function.function(), call));
                }
            }
        }
        return found;
    }
}
