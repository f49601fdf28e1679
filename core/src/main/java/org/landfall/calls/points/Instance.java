package org.landfall.calls.points;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.Constraints.Value;

/** The nodes of a procedure, for one call or for many. A node is made when something first needs it. */
final class Instance {
    final Procedure procedure;
    private final Solver solver;
    private final @Nullable PointsTo[] nodes;
    private final @Nullable PointsTo[] parameters;
    private final @Nullable PointsTo[] results = new PointsTo[2];
    private final List<Invocation> callers = new ArrayList<>(1);
    private final List<Invocation> calls = new ArrayList<>();

    Instance(Solver solver, Procedure procedure) {
        this.solver = solver;
        this.procedure = procedure;
        nodes = new PointsTo[procedure.facts.sourceCount()];
        parameters = new PointsTo[solver.parameterCount];
        procedure.hasInstance = true;
        solver.network.later(this::addEffects);
    }

    private void addEffects() {
        List<CallFact> facts = procedure.facts.calls();
        for (int index = 0; index < facts.size(); index++) {
            Invocation call = new Invocation(solver, this, facts.get(index));
            calls.add(call);
            call.start(procedure.callees[index]);
        }
        for (FunctionFacts.Store store : procedure.facts.stores()) {
            solver.store(this, store);
        }
    }

    /** The one call that the instance is a copy for, if that is in the same file. */
    @Nullable
    Invocation onlyCaller() {
        return procedure.shared != this && callers.get(0).caller.procedure.file == procedure.file
                ? callers.get(0)
                : null;
    }

    boolean isCalled() {
        return !callers.isEmpty();
    }

    void addCaller(Invocation caller) {
        callers.add(caller);
        for (int position = 0; position < parameters.length; position++) {
            PointsTo parameter = parameters[position];
            if (parameter != null) {
                caller.pass(position, this, parameter);
            }
        }
    }

    PointsTo parameter(int position) {
        PointsTo known = parameters[position];
        if (known != null) {
            return known;
        }
        PointsTo parameter = new PointsTo();

        parameters[position] = parameter;
        int earlier = callers.size();
        solver.network.later(() -> {
            for (int index = 0; index < earlier; index++) {
                callers.get(index).pass(position, this, parameter);
            }
        });
        return parameter;
    }

    /** Says that a caller which is not seen gives any argument but the one at {@code kept}. */
    void openParameters(int kept) {
        for (int position = 0; position < parameters.length; position++) {
            PointsTo parameter = parameters[position];
            if (parameter != null && position != kept) {
                solver.network.open(parameter);
            }
        }
    }

    PointsTo result(int number) {
        PointsTo known = results[number];
        if (known != null) {
            return known;
        }
        PointsTo result = new PointsTo();
        results[number] = result;
        solver.network.later(() -> give(procedure.facts.results().get(number), result));
        return result;
    }

    /** Passes or returns a value. One that the facts have lost may be any pointer. */
    void give(Pointer pointer, PointsTo to) {
        if (pointer.equals(Pointer.NOTHING)) {
            solver.network.open(to);
        } else {
            solver.constraints.move(value(pointer), to);
        }
    }

    /** Null if it is no pointer. */
    @Nullable
    Value value(Pointer pointer) {
        if (pointer.is(Source.Kind.ADDRESS)) {
            return new Value(solver.constant(procedure.file, pointer.offset()), 0, pointer.stride());
        } else if (!pointer.mayPoint()) {
            return null;
        }
        Source source = pointer.source();
        return new Value(node(source), pointer.offset(), pointer.stride() != 0 ? pointer.stride() : source.step());
    }

    private PointsTo node(Source source) {
        if (source.kind == Source.Kind.PARAMETER) {
            PointsTo parameter = parameter(source.number);
            parameter.refused = refusedBy(source);
            return parameter;
        }
        PointsTo known = nodes[source.id()];
        if (known != null) {
            return known;
        }
        PointsTo node = new PointsTo();
        nodes[source.id()] = node;
        node.refused = refusedBy(source);

        solver.network.later(() -> define(source, node));
        return node;
    }

    /** A value that is both called and read through is of two sorts on different paths. */
    private static int refusedBy(Source source) {
        int byUse = source.isCalled() == source.isDereferenced()
                ? 0
                : source.isCalled() ? PointsTo.OBJECTS | PointsTo.VTABLES : PointsTo.FUNCTIONS;
        return byUse | (source.kind == Source.Kind.LOAD && !source.isTable() ? PointsTo.VTABLES : 0);
    }

    private void define(Source source, PointsTo node) {
        switch (source.kind) {
            case LOAD -> solver.constraints.load(Objects.requireNonNull(value(source.address())), node);
            case JOIN -> source.inputs().forEach(input -> solver.constraints.move(value(input), node));
            case RESULT -> calls.get(source.call().index()).giveResult(source.number, node);
            case VIRTUAL_BASE ->
                solver.constraints.virtualBase(
                        Objects.requireNonNull(value(source.inputs().get(0))), source.number, node);
            case UNKNOWN -> solver.network.open(node);
            case FRAME -> solver.network.add(node, solver.places.newFrame());
            default -> throw new IllegalArgumentException("a source of kind " + source.kind + " has no node");
        }
    }
}
