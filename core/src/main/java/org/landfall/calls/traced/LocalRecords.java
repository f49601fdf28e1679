package org.landfall.calls.traced;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.sets.Callee;
import org.landfall.support.Lazy;

/** Finds the functions that are put in a record on the stack, such as a closure, which is then passed to a callee. */
final class LocalRecords {
    /** A function that lies further above a passed address belongs to another variable. */
    private static final int MAX_WORDS = 16;

    private LocalRecords() {}

    /** Gives each such function to {@code action}, after its offset in the record. */
    static void forEach(TracedFile file, BiConsumer<Long, Callee> action) {
        for (FunctionFacts function : file.facts) {
            Lazy<Map<Source, NavigableSet<Long>>> passed = new Lazy<>(() -> passedAddresses(function));
            for (FunctionFacts.Store store : function.stores()) {
                Pointer cell = store.address();
                if (cell.is(Source.Kind.FRAME) && file.isFunction(store.value())) {
                    Long start = passed.get()
                            .getOrDefault(cell.source(), Collections.emptyNavigableSet())
                            .floor(cell.offset());
                    if (start != null
                            && cell.offset() - start
                                    < (long) MAX_WORDS * file.image().wordSize()) {
                        action.accept(
                                cell.offset() - start,
                                new Callee(file.index, store.value().offset()));
                    }
                }
            }
        }
    }

    private static Map<Source, NavigableSet<Long>> passedAddresses(FunctionFacts function) {
        Map<Source, NavigableSet<Long>> passed = new HashMap<>();
        function.calls().stream()
                .flatMap(call -> Stream.of(call.arguments()))
                .filter(argument -> argument.is(Source.Kind.FRAME))
                .forEach(argument -> passed.computeIfAbsent(argument.source(), key -> new TreeSet<>())
                        .add(argument.offset()));
        return passed;
    }
}
