package org.landfall.calls.classes;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.rtti.Ancestry;
import org.landfall.rtti.Type;

/** Partitions the vtables of a file, so that classes which share a base, however distantly, are in one part. */
public final class Kinship {
    private final Map<Type, Type> leaders = new HashMap<>();
    private final Map<VirtualTable, Type> partByTable = new HashMap<>();
    private final Map<Type, List<VirtualTable>> parts = new HashMap<>();
    /** The tables that may be related to any other, since a descriptor is missing. */
    private final List<VirtualTable> strangers = new ArrayList<>();

    public Kinship(Collection<VirtualTable> tables) {
        for (VirtualTable table : tables) {
            Type type = table.type;
            for (Type ancestor : type == null ? List.<Type>of() : new Ancestry(type).types()) {
                leaders.put(leaderOf(ancestor), leaderOf(Objects.requireNonNull(type)));
            }
        }
        for (VirtualTable table : tables) {
            Type type = table.type;
            if (type != null && new Ancestry(type).isComplete()) {
                partByTable.put(table, leaderOf(type));
                parts.computeIfAbsent(leaderOf(type), key -> new ArrayList<>()).add(table);
            } else {
                strangers.add(table);
            }
        }
    }

    private Type leaderOf(Type type) {
        Type leader = type;
        while (leaders.getOrDefault(leader, leader) != leader) {
            leader = leaders.getOrDefault(leader, leader);
        }
        leaders.put(type, leader);
        return leader;
    }

    /** What stands for the table's part, or null if some of its bases are not known. */
    public @Nullable Type partOf(VirtualTable table) {
        return partByTable.get(table);
    }

    /** The tables of a part, and those that may belong to it. */
    public Stream<VirtualTable> tablesOf(Type part) {
        return Stream.concat(parts.getOrDefault(part, List.of()).stream(), strangers.stream());
    }
}
