package org.landfall.calls.classes;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.cfg.model.Program;

/**
 * Groups the vtables that have no type descriptor. Two belong together if one inherits a function from the other, if an overrider
 * calls what it overrides, or if a constructor or destructor stores both in the same place.
 */
public final class UntypedHierarchies {
    /** Compilers and linkers fold functions as short as this across classes. */
    private static final int TRIVIAL_SIZE = 4;

    private final Map<VirtualTable, VirtualTable> leaders = new LinkedHashMap<>();

    private UntypedHierarchies() {}

    /** Each list is in the order of the addresses, and so are the lists. */
    public static List<List<VirtualTable>> of(VirtualTables tables, List<FunctionFacts> facts, Program program) {
        UntypedHierarchies groups = new UntypedHierarchies();
        tables.all().stream().filter(table -> table.type == null).forEach(table -> groups.leaders.put(table, table));
        for (FunctionFacts function : groups.leaders.isEmpty() ? List.<FunctionFacts>of() : facts) {
            long entry = function.function().entry();
            boolean mayBeFolded =
                    function.function().instructionCount() <= TRIVIAL_SIZE && !keepsItsSlot(entry, tables);
            if (!mayBeFolded && program.returns(entry)) {
                tables.holding(entry)
                        .forEach(table ->
                                groups.unite(table, tables.holding(entry).get(0)));
            }
            groups.uniteOverwritten(function, tables, facts, program);
            groups.uniteOverridden(function, tables);
        }
        Map<VirtualTable, List<VirtualTable>> members = new LinkedHashMap<>();
        List.copyOf(groups.leaders.keySet())
                .forEach(table -> members.computeIfAbsent(groups.leaderOf(table), key -> new ArrayList<>())
                        .add(table));
        return List.copyOf(members.values());
    }

    /** A function that was folded turns up in other slots too, or is an empty destructor, which most often comes first. */
    private static boolean keepsItsSlot(long function, VirtualTables tables) {
        List<VirtualTable> holders = tables.holding(function);
        int slot = holders.isEmpty() ? 0 : holders.get(0).slotOf(function);
        return slot > 0
                && holders.stream()
                        .allMatch(table -> table.slotOf(function) == slot && table.lastSlotOf(function) == slot);
    }

    /** One slot of the stack serves many objects, so stores there say nothing. */
    private void uniteOverwritten(
            FunctionFacts function, VirtualTables tables, List<FunctionFacts> facts, Program program) {
        Map<Pointer, VirtualTable> stored = new HashMap<>();
        for (FunctionFacts.Store store : function.stores()) {
            VirtualTable table = tables.at(store.value());
            if (table != null
                    && (store.address().is(Source.Kind.PARAMETER)
                            || store.address().is(Source.Kind.RESULT))) {
                unite(table, stored.computeIfAbsent(store.address(), key -> table));
            }
        }
        tables.holding(function.function().entry()).stream()
                .findFirst()
                .ifPresent(own -> unite(own, storedInThis(function, tables)));
        for (CallFact call : stored.isEmpty() ? List.<CallFact>of() : function.calls()) {
            int callee = program.indexOf(call.callee());
            if (callee >= 0) {
                unite(stored.get(call.argument(0)), storedInThis(facts.get(callee), tables));
            }
        }
    }

    /** An overrider often passes its object on to the function that its base has in the same slot. */
    private void uniteOverridden(FunctionFacts function, VirtualTables tables) {
        long entry = function.function().entry();
        VirtualTable own = tables.holding(entry).stream().findFirst().orElse(null);
        for (CallFact call : own == null ? List.<CallFact>of() : function.calls()) {
            VirtualTable other =
                    tables.holding(call.callee()).stream().findFirst().orElse(null);
            if (own != null
                    && other != null
                    && call.argument(0).isParameter(0)
                    && other.slotOf(call.callee()) == own.slotOf(entry)) {
                unite(own, other);
            }
        }
    }

    private static @Nullable VirtualTable storedInThis(FunctionFacts function, VirtualTables tables) {
        return function.stores().stream()
                .filter(store -> store.address().isParameter(0))
                .map(store -> tables.at(store.value()))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private void unite(@Nullable VirtualTable first, @Nullable VirtualTable second) {
        if (first != null && second != null && leaders.containsKey(first) && leaders.containsKey(second)) {
            leaders.put(leaderOf(first), leaderOf(second));
        }
    }

    private VirtualTable leaderOf(VirtualTable table) {
        VirtualTable leader = table;
        while (leaders.get(leader) != leader) {
            leaders.put(leader, Objects.requireNonNull(leaders.get(leaders.get(leader))));
            leader = Objects.requireNonNull(leaders.get(leader));
        }
        return leader;
    }
}
