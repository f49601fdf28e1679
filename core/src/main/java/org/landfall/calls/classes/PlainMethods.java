package org.landfall.calls.classes;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.landfall.calls.classes.ClassInfo.Method;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.cfg.model.Program;
import org.landfall.runtime.PointerModels;
import org.landfall.support.Fixpoint;

/**
 * Finds the methods that are neither virtual nor store a vtable: the functions that are given the object of a method,
 * or a new one. Each belongs to the nearest class that all its objects are of.
 */
final class PlainMethods {
    private final Program program;
    private final List<FunctionFacts> facts;
    private final VirtualTables tables;
    private final Map<VirtualTable, ClassInfo> byTable;
    /** The class of each method that is known. Empty for a function whose objects have nothing in common. */
    private final Map<Integer, Optional<ClassInfo>> owners = new TreeMap<>();

    private final BitSet settled = new BitSet();

    PlainMethods(
            Program program, List<FunctionFacts> facts, VirtualTables tables, Map<VirtualTable, ClassInfo> byTable) {
        this.program = program;
        this.facts = facts;
        this.tables = tables;
        this.byTable = byTable;
    }

    void addTo(List<ClassInfo> classes) {
        for (ClassInfo owner : classes) {
            for (Method method : owner.methods) {
                int index = program.indexOf(method.entry());
                owners.put(index, Optional.of(owner));
                settled.set(index);
            }
        }
        Fixpoint pending = new Fixpoint(facts.size());
        pending.run(index -> visit(index, pending));
        owners.forEach((index, owner) -> owner.filter(each -> !settled.get(index))
                .ifPresent(each ->
                        each.methods.add(new Method(facts.get(index).function().entry(), ClassInfo.Role.PLAIN, -1))));
    }

    private void visit(int index, Fixpoint pending) {
        FunctionFacts caller = facts.get(index);
        Map<Pointer, ClassInfo> objects = objectsIn(index);
        for (CallFact call : objects.isEmpty() ? List.<CallFact>of() : caller.calls()) {
            int callee = program.indexOf(call.callee());
            ClassInfo given = callee < 0 || settled.get(callee) || !usesObject(facts.get(callee))
                    ? null
                    : objects.get(call.argument(objectPosition(facts.get(callee))));
            if (given != null) {
                Optional<ClassInfo> before = owners.get(callee);
                Optional<ClassInfo> after = before == null
                        ? Optional.of(given)
                        : before.map(known -> ClassInfo.commonAncestor(List.of(known, given)));
                if (!after.equals(owners.put(callee, after))) {
                    pending.add(callee);
                }
            }
        }
    }

    /** The values of the function whose class is known: its own object, and those that it constructs. */
    private Map<Pointer, ClassInfo> objectsIn(int index) {
        FunctionFacts function = facts.get(index);
        Map<Pointer, ClassInfo> objects = new HashMap<>();
        for (FunctionFacts.Store store : function.stores()) {
            VirtualTable table = tables.at(store.value());
            if (table != null && table.offset == 0 && store.address().isExactly(Source.Kind.RESULT)) {
                objects.put(store.address(), Objects.requireNonNull(byTable.get(table)));
            }
        }
        ClassInfo own = owners.getOrDefault(index, Optional.empty()).orElse(null);
        for (CallFact call : own == null ? List.<CallFact>of() : function.calls()) {
            Stream.of(call.argument(0), call.argument(1))
                    .filter(argument -> argument.isParameter(objectPosition(function)))
                    .forEach(argument -> objects.put(argument, own));
        }
        return objects;
    }

    private int objectPosition(FunctionFacts function) {
        return function.objectPosition(program.code().abi());
    }

    /** A method reaches into its object, or passes it on. Library code that only frees or prints it does not. */
    private boolean usesObject(FunctionFacts function) {
        long entry = function.function().entry();
        boolean isRead = function.arity() > objectPosition(function)
                || program.code().abi().arguments().isEmpty();
        return isRead
                && program.returns(entry)
                && PointerModels.at(program.image(), entry) == null
                && tables.holding(entry).isEmpty();
    }
}
