package org.landfall.calls.classes;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.landfall.rtti.Ancestry;
import org.landfall.rtti.Type;

/**
 * The classes that share a vtable pointer: each node stands below its primary base. Without type descriptors, the
 * tables of a hierarchy are all that is known of it, and they hang from one node.
 */
public final class ClassTree {
    private static final int MAX_DEPTH = 64;

    /** Shorter tables than this are too common for their length to say anything. */
    private static final int TELLING_LENGTH = 5;

    private static final int MAX_LONERS = 32;

    private static final class Node {
        /** Those of the class and its subclasses. */
        final List<VirtualTable> tables = new ArrayList<>(1);

        @Nullable
        Node base;
        /** The class has no more virtual functions than the shortest of its tables. */
        int slots = Integer.MAX_VALUE;
    }

    private final Map<Type, Node> byType = new HashMap<>();
    private final Map<VirtualTable, Node> byTable = new HashMap<>();

    /** @param untyped the tables without descriptors, grouped into hierarchies */
    public ClassTree(List<VirtualTable> all, List<List<VirtualTable>> untyped) {
        for (VirtualTable table : all) {
            if (table.type != null) {
                add(table, nodeOf(subobjectAt(table.type, table.offset), 0));
            }
        }
        Map<Integer, List<VirtualTable>> loners = untyped.stream()
                .filter(hierarchy -> hierarchy.size() == 1 && hierarchy.get(0).size() >= TELLING_LENGTH)
                .map(hierarchy -> hierarchy.get(0))
                .collect(Collectors.groupingBy(VirtualTable::size));
        untyped.forEach(hierarchy -> addUntyped(hierarchy, loners));
    }

    /** A class that overrides everything shares no function with its relatives. Only its length gives it away. */
    private void addUntyped(List<VirtualTable> hierarchy, Map<Integer, List<VirtualTable>> loners) {
        Node root = new Node();
        hierarchy.forEach(table -> add(table, root));
        loners.getOrDefault(root.slots, List.of()).stream()
                .filter(table -> !hierarchy.contains(table))
                .limit(MAX_LONERS)
                .forEach(root.tables::add);
    }

    private void add(VirtualTable table, Node own) {
        byTable.put(table, own);
        for (Node node = own; node != null; node = node.base) {
            node.tables.add(table);
            node.slots = table.mayBeLonger() ? node.slots : Math.min(node.slots, table.size());
        }
    }

    private Node nodeOf(Type type, int depth) {
        Node node = byType.get(type);
        if (node == null) {
            Type base = depth < MAX_DEPTH ? primaryBase(type) : null;
            node = new Node();
            node.base = base == null ? null : nodeOf(base, depth + 1);
            byType.put(type, node);
        }
        return node;
    }

    /** An empty base also lies at the start. It is most often private. */
    static @Nullable Type primaryBase(Type type) {
        return Ancestry.basesOf(type).stream()
                .filter(base -> !base.isVirtual() && base.offset() == 0 && base.isPublic())
                .map(Type.Base::type)
                .findFirst()
                .orElse(null);
    }

    /**
     * The most derived base that starts at {@code offset}. Descriptors do not place a virtual one, so it is the first.
     */
    static Type subobjectAt(Type whole, long offset) {
        Type type = whole;
        long rest = offset;
        for (int depth = 0; rest != 0 && depth < MAX_DEPTH; depth++) {
            Type.Base around = baseAround(type, rest);
            if (around == null) {
                return new Ancestry(whole)
                        .types().stream()
                                .flatMap(each -> Ancestry.basesOf(each).stream())
                                .filter(Type.Base::isVirtual)
                                .map(Type.Base::type)
                                .findFirst()
                                .orElse(type);
            }
            type = around.type();
            rest -= around.offset();
        }
        return type;
    }

    private static Type.@Nullable Base baseAround(Type type, long offset) {
        return Ancestry.basesOf(type).stream()
                .filter(base -> !base.isVirtual() && base.offset() <= offset)
                .max(Comparator.comparingLong(Type.Base::offset))
                .orElse(null);
    }

    /** The tables of every class that may override what {@code table} has in this slot. Equal lists are one object. */
    public List<VirtualTable> family(VirtualTable table, long slot) {
        Node node = Objects.requireNonNull(byTable.get(table));
        while (node.base != null && node.base.slots > slot) {
            node = node.base;
        }
        return node.tables;
    }
}
