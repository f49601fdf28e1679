package org.landfall.calls.points;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.Constraints.Value;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.PointerModel;
import org.landfall.runtime.PointerModels;
import org.landfall.runtime.Role;

/** One call of one instance. It joins arguments and results to each callee that is found for it. */
final class Invocation {
    /** How many of a pointer's targets are given the arguments. */
    private static final int MAX_CALLEES = 64;

    final Instance caller;
    final CallFact fact;

    private final Solver solver;
    /** Each gives a result, by its number, to a node. */
    private final List<ObjIntConsumer<PointsTo>> callees = new ArrayList<>(1);

    private @Nullable PointsTo first;
    private @Nullable PointsTo second;

    Invocation(Solver solver, Instance caller, CallFact fact) {
        this.solver = solver;
        this.caller = caller;
        this.fact = fact;
    }

    void start(@Nullable Procedure only) {
        Procedure own = caller.procedure;
        FunctionCfg function = own.facts.function();
        if (only != null && own.copies(fact, only)) {
            enter(new Instance(solver, only));
            return;
        }
        for (int index = 0; index < function.calleeCount(fact.block()); index++) {
            call(own.file, function.callee(fact.block(), index));
        }
        if (function.isOpen(fact.block())) {
            solver.addSite(this);
        }
    }

    long address() {
        return caller.procedure.facts.function().last(fact.block());
    }

    /** Calls what a pointer was found to hold. */
    void callPointee(Place target) {
        if (target.isCode() && callees.size() < MAX_CALLEES) {
            call(solver.files.get(target.region.file), target.offset);
        } else if (target == solver.network.outside || (target.isCode() && callees.size() == MAX_CALLEES)) {
            callUnknown();
        }
    }

    private void call(TracedFile file, long function) {
        Procedure procedure = solver.procedures.at(file, function);
        PointerModel model = procedure != null ? procedure.model : PointerModels.at(file.image(), function);
        FunctionModel described = file.program.code().models().at(function);
        if (described != null) {
            solver.addHandover(this, described);
            solver.exceptionPointers.add(this, described.role(), file.image().nameAt(function));
        }
        if (model != null) {
            apply(model);
        } else if (described != null && described.role() == Role.BEGIN_CATCH) {
            add((result, number) -> solver.network.copy(solver.thrown, result));
        } else if (described != null && described.role() == Role.THROW) {
            solver.constraints.move(argument(0), solver.thrown);
        } else if (procedure != null) {
            enter(solver.shared(procedure));
        } else {
            callUnknown();
        }
    }

    void callUnknown() {
        add((result, number) -> solver.network.open(result));
    }

    private void enter(Instance callee) {
        callee.addCaller(this);
        add((result, number) -> solver.network.copy(callee.result(number), result));
    }

    private void apply(PointerModel model) {
        for (PointerModel.Link link : model.links()) {
            Value holder = argument(link.holder());
            Value value = argument(link.value());
            if (holder != null && value != null) {
                solver.constraints.store(holder.plus((long) link.word() * solver.word), value);
            }
        }
        add((result, number) -> {
            if (number == 0 && model.allocates()) {
                solver.network.add(result, solver.places.allocate(fact.argument(model.size())));
            }
            solver.constraints.move(number == 0 ? argument(model.returned()) : null, result);
        });
    }

    private void add(ObjIntConsumer<PointsTo> callee) {
        callees.add(callee);
        if (first != null) {
            callee.accept(first, 0);
        }
        if (second != null) {
            callee.accept(second, 1);
        }
    }

    void giveResult(int number, PointsTo result) {
        first = number == 0 ? result : first;
        second = number == 1 ? result : second;
        callees.forEach(callee -> callee.accept(result, number));
    }

    /** A virtual function has its object from the stores of its vtables, and so gets none of another class. */
    void pass(int position, Instance callee, PointsTo parameter) {
        Procedure procedure = callee.procedure;
        boolean isObject = position == fact.receiver()
                && !procedure
                        .file
                        .tables
                        .holding(procedure.facts.function().entry())
                        .isEmpty();
        if (!isObject) {
            caller.give(fact.argument(position), parameter);
        }
    }

    /**
     * The node of each argument, or an empty one unless the argument is a constant or a parameter that is passed on.
     */
    List<PointsTo> possibleCallbacks() {
        List<PointsTo> nodes = new ArrayList<>();
        for (Pointer argument : fact.arguments()) {
            boolean mayBe = !argument.equals(fact.target())
                    && (argument.is(Source.Kind.ADDRESS) || argument.isExactly(Source.Kind.PARAMETER));
            Value value = mayBe ? caller.value(argument) : null;
            nodes.add(value == null ? solver.nothing : value.node());
        }
        return nodes;
    }

    @Nullable
    Value argument(int position) {
        return caller.value(fact.argument(position));
    }
}
