package org.landfall.calls.traced;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.sets.Callee;

/**
 * Finds the functions that are stored in a record which is part of another. The function that fills the inner record
 * knows one offset, and the call through the outer one another.
 */
final class EmbeddedRecords {
    /** A function that a callee stores at an offset from one of its parameters. */
    private record Field(int position, long offset, Callee function) {}

    private EmbeddedRecords() {}

    /** Gives each such function to {@code action}, after its offset in the outer record. */
    static void forEach(TracedFile file, BiConsumer<Long, Callee> action) {
        Map<Long, List<Field>> filled = new HashMap<>();
        for (FunctionFacts function : file.facts) {
            for (FunctionFacts.Store store : function.stores()) {
                if (store.address().is(Source.Kind.PARAMETER)) {
                    fieldsOf(file, store)
                            .forEach(field -> filled.computeIfAbsent(
                                            function.function().entry(), key -> new ArrayList<>())
                                    .add(field));
                }
            }
        }
        for (FunctionFacts function : filled.isEmpty() ? List.<FunctionFacts>of() : file.facts) {
            function.calls().forEach(call -> place(filled.getOrDefault(call.callee(), List.of()), call, action));
        }
    }

    private static List<Field> fieldsOf(TracedFile file, FunctionFacts.Store store) {
        if (!store.value().is(Source.Kind.ADDRESS) && !store.value().is(Source.Kind.JOIN)) {
            return List.of();
        }
        return store.value().choices().stream()
                .filter(file::isFunction)
                .map(value -> new Field(
                        store.address().source().number,
                        store.address().offset(),
                        new Callee(file.index, value.offset())))
                .toList();
    }

    private static void place(List<Field> fields, CallFact call, BiConsumer<Long, Callee> action) {
        for (Field field : fields) {
            Pointer inner = call.argument(field.position());
            if (inner.mayPoint()
                    && !inner.is(Source.Kind.ADDRESS)
                    && !inner.is(Source.Kind.FRAME)
                    && inner.offset() > 0) {
                action.accept(inner.offset() + field.offset(), field.function());
            }
        }
    }
}
