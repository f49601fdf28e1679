package org.landfall.calls.classes;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.classes.ClassInfo.Method;
import org.landfall.calls.classes.ClassInfo.Role;
import org.landfall.calls.facts.FactReader;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.taken.TakenFunctions;
import org.landfall.cfg.model.Program;
import org.landfall.rtti.Ancestry;
import org.landfall.rtti.Type;
import org.landfall.rtti.Types;

/** Recovers the classes of one file: bases from type descriptors, and methods from vtables and from {@code this}. */
public final class ClassRecovery {
    private final Program program;
    private final List<FunctionFacts> facts;
    private final VirtualTables tables;
    private final List<ClassInfo> classes = new ArrayList<>();
    private final Map<Type, ClassInfo> byType = new HashMap<>();
    private final Map<VirtualTable, ClassInfo> byTable = new HashMap<>();
    private final Lifetimes lifetimes;

    private ClassRecovery(Program program, TakenFunctions taken) {
        this.program = program;
        facts = FactReader.readAll(program, true);
        tables = program.code()
                .workers()
                .with(worker -> new VirtualTables(0, program, taken, facts, new Types(), worker));
        lifetimes = new Lifetimes(program, facts, tables);
    }

    /** In the order of their vtables, each after those of its bases that come first or have none. */
    public static List<ClassInfo> of(Program program, TakenFunctions taken) {
        ClassRecovery recovery = new ClassRecovery(program, taken);
        recovery.addClasses();
        recovery.addUntypedBases();
        recovery.facts.forEach(recovery::addMethod);
        new PlainMethods(program, recovery.facts, recovery.tables, recovery.byTable).addTo(recovery.classes);
        recovery.classes.forEach(each -> each.methods.sort(Comparator.comparing(Method::role)
                .thenComparingInt(Method::slot)
                .thenComparingLong(Method::entry)));
        return recovery.classes;
    }

    /** Without a descriptor, a secondary vtable belongs to the primary one before it. */
    private void addClasses() {
        ClassInfo untyped = null;
        for (VirtualTable table : tables.all()) {
            if (table.type == null && (table.offset == 0 || untyped == null)) {
                untyped = new ClassInfo(null);
                classes.add(untyped);
            }
            ClassInfo owner = table.type == null ? Objects.requireNonNull(untyped) : classOf(table.type);
            owner.tables.add(table);
            byTable.put(table, owner);
        }
    }

    private ClassInfo classOf(Type type) {
        List<Type> fresh = new ArrayList<>(new Ancestry(type).types());
        fresh.removeIf(byType::containsKey);
        Collections.reverse(fresh);
        fresh.forEach(each -> classes.add(byType.computeIfAbsent(each, ClassInfo::new)));
        for (Type each : fresh) {
            Ancestry.basesOf(each)
                    .forEach(base -> Objects.requireNonNull(byType.get(each))
                            .bases
                            .add(Objects.requireNonNull(byType.get(base.type()))));
        }
        return Objects.requireNonNull(byType.get(type));
    }

    /** A destructor gives its object the vtable of its class and then that of the base; a constructor, the reverse. */
    private void addUntypedBases() {
        Map<VirtualTable, List<VirtualTable>> earlier = storedDuringConstruction();
        for (List<VirtualTable> hierarchy : UntypedHierarchies.of(tables, facts, program)) {
            for (VirtualTable table :
                    hierarchy.stream().filter(each -> each.offset == 0).toList()) {
                ownerOf(table).hierarchy = hierarchy.get(0).addressPoint;
                addUntypedBase(
                        table,
                        Stream.concat(
                                lifetimes.storedByDestructorsOf(table),
                                earlier.getOrDefault(table, List.of()).stream()));
            }
        }
    }

    private void addUntypedBase(VirtualTable table, Stream<VirtualTable> candidates) {
        ClassInfo derived = ownerOf(table);
        candidates
                .map(this::ownerOf)
                .filter(base -> base != derived
                        && !base.derivesFrom(derived)
                        && base.tables.get(0).size() <= table.size())
                .findFirst()
                .ifPresent(derived.bases::add);
    }

    /** For each table without a descriptor, those that its constructors store first, the latest in front. */
    private Map<VirtualTable, List<VirtualTable>> storedDuringConstruction() {
        Map<VirtualTable, List<VirtualTable>> earlier = new HashMap<>();
        for (FunctionFacts function : facts) {
            List<VirtualTable> own =
                    new ArrayList<>(lifetimes.storedInThis(function).toList());
            long entry = function.function().entry();
            if (!own.isEmpty()
                    && !lifetimes.isDestructor(entry)
                    && tables.holding(entry).isEmpty()) {
                Collections.reverse(own);
                List<VirtualTable> bases = earlier.computeIfAbsent(own.get(0), key -> new ArrayList<>());
                bases.addAll(own);
                lifetimes.storedWithCallees(function).forEach(bases::add);
            }
        }
        return earlier;
    }

    private ClassInfo ownerOf(VirtualTable table) {
        return Objects.requireNonNull(byTable.get(table));
    }

    private void addMethod(FunctionFacts function) {
        long entry = function.function().entry();
        Role role = lifetimes.isDestructor(entry) ? Role.DESTRUCTOR : Role.VIRTUAL;
        List<VirtualTable> holders = tables.holding(entry);
        if (!holders.isEmpty() && !isPlaceholder(function)) {
            ClassInfo owner = definer(holders, role == Role.VIRTUAL && lifetimes.behindThunk(entry) == entry);
            if (owner != null) {
                VirtualTable table = holders.stream()
                        .filter(each -> ownerOf(each) == owner)
                        .findFirst()
                        .orElse(holders.get(0));
                owner.methods.add(new Method(entry, role, table.slotOf(entry)));
            }
        } else if (holders.isEmpty()) {
            addConstructor(function);
        }
    }

    /** The runtime's function for the slots of pure virtual functions. */
    private boolean isPlaceholder(FunctionFacts function) {
        long entry = function.function().entry();
        return !program.returns(entry)
                && tables.holding(entry).stream().anyMatch(table -> table.slotOf(entry) != table.lastSlotOf(entry))
                && function.arity() == 0;
    }

    /**
     * Classes that share a function inherit it from a base. If there is none, or it has another function there, the
     * linker has folded several methods into one, and that belongs to no class.
     */
    private @Nullable ClassInfo definer(List<VirtualTable> holders, boolean mayBeInherited) {
        Set<ClassInfo> owners = new LinkedHashSet<>();
        holders.forEach(table -> owners.add(mayBeInherited ? ownerOfPart(table) : ownerOf(table)));
        ClassInfo common = ClassInfo.commonAncestor(owners);
        if (common == null && holders.get(0).type == null) {
            return ownerOf(Collections.min(holders, Comparator.comparingInt(VirtualTable::size)));
        }
        return common != null && (owners.contains(common) || common.tables.isEmpty()) ? common : null;
    }

    /** The base that a secondary table serves, if that has no table of its own to show what is inherited from it. */
    private ClassInfo ownerOfPart(VirtualTable table) {
        ClassInfo part = table.type == null ? null : byType.get(ClassTree.subobjectAt(table.type, table.offset));
        return part != null && part.tables.isEmpty() ? part : ownerOf(table);
    }

    /** The most derived of the classes whose vtables the function stores in its object is its own. */
    private void addConstructor(FunctionFacts function) {
        List<ClassInfo> stored =
                lifetimes.storedInThis(function).map(this::ownerOf).toList();
        ClassInfo owner = stored.stream()
                .reduce((first, second) -> first.derivesFrom(second) ? first : second)
                .orElse(null);
        if (owner != null) {
            long entry = function.function().entry();
            boolean destroys = lifetimes.isDestructor(entry) || owner != stored.get(stored.size() - 1);
            owner.methods.add(new Method(entry, destroys ? Role.DESTRUCTOR : Role.CONSTRUCTOR, -1));
        }
    }
}
