package org.landfall.calls.classes;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Source;
import org.landfall.cfg.model.Program;
import org.landfall.runtime.PointerModel;
import org.landfall.runtime.PointerModels;
import org.landfall.support.Worklist;

/** Finds the destructors: the pair in a vtable whose second frees its object, and what those pass the object to. */
final class Lifetimes {
    private static final int MAX_FORWARDS = 3;

    private final Program program;
    private final List<FunctionFacts> facts;
    private final VirtualTables tables;
    private final Set<Long> destructors;

    Lifetimes(Program program, List<FunctionFacts> facts, VirtualTables tables) {
        this.program = program;
        this.facts = facts;
        this.tables = tables;
        List<Long> virtual = tables.all().stream().flatMap(this::pairIn).toList();
        destructors = new HashSet<>(
                Worklist.reach(virtual, (entry, next) -> baseDestructors(entry).forEach(next)));
    }

    boolean isDestructor(long entry) {
        return destructors.contains(entry);
    }

    private @Nullable FunctionFacts factsAt(long entry) {
        int index = program.indexOf(entry);
        return index < 0 ? null : facts.get(index);
    }

    private Stream<Long> pairIn(VirtualTable table) {
        return IntStream.range(1, table.size())
                .filter(slot -> freesThis(behindThunk(table.function(slot)), MAX_FORWARDS))
                .limit(1)
                .boxed()
                .flatMap(slot -> Stream.of(table.function(slot - 1), table.function(slot)));
    }

    /** The function that a thunk passes the whole object to. Any other function stands for itself. */
    long behindThunk(long entry) {
        FunctionFacts function = factsAt(entry);
        CallFact only = function != null && function.calls().size() == 1
                ? function.calls().get(0)
                : null;
        boolean adjusts = only != null
                && only.argument(0).is(Source.Kind.PARAMETER)
                && only.argument(0).source().number == 0
                && only.argument(0).offset() < 0;
        return only != null && adjusts ? only.callee() : entry;
    }

    /** In a stripped file that has the runtime linked in, {@code operator delete} is a jump to {@code free}. */
    private boolean freesThis(long entry, int forwards) {
        PointerModel model = PointerModels.at(program.image(), entry);
        FunctionFacts function = factsAt(entry);
        if (model != null || function == null) {
            return model != null && model.frees();
        }
        return forwards > 0
                && function.calls().stream()
                        .filter(call -> call.argument(0).is(Source.Kind.PARAMETER)
                                && call.argument(0).source().number == 0
                                && call.argument(0).offset() <= 0)
                        .filter(call ->
                                forwards == MAX_FORWARDS || function.calls().size() == 1)
                        .anyMatch(call -> freesThis(call.callee(), forwards - 1));
    }

    private Stream<Long> baseDestructors(long entry) {
        return calledOnThis(factsAt(entry))
                .filter(callee -> storedInThis(callee).findAny().isPresent())
                .map(callee -> callee.function().entry());
    }

    private Stream<FunctionFacts> calledOnThis(@Nullable FunctionFacts function) {
        return function == null
                ? Stream.empty()
                : function.calls().stream()
                        .filter(call -> call.argument(0).isParameter(0))
                        .map(call -> factsAt(call.callee()))
                        .filter(Objects::nonNull);
    }

    /** The primary vtables that the function stores in its first argument, in order. */
    Stream<VirtualTable> storedInThis(FunctionFacts function) {
        return tables.storedInThis(function).filter(table -> table.offset == 0);
    }

    /** The function's own, then those of what it passes its object to, as to the constructor or destructor of a base. */
    Stream<VirtualTable> storedWithCallees(FunctionFacts function) {
        return Stream.concat(Stream.of(function), calledOnThis(function)).flatMap(this::storedInThis);
    }

    Stream<VirtualTable> storedByDestructorsOf(VirtualTable table) {
        return pairIn(table).map(this::factsAt).filter(Objects::nonNull).flatMap(this::storedWithCallees);
    }
}
