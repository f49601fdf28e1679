package org.landfall.dwarf;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.landfall.support.MalformedException;

/** Makes the types of all units, and finds the definition of a record that a unit only declares. */
final class DataTypes {
    private static final int MAX_ALIASES = 64;

    private final DataType nothing = new DataType(null, this);
    private final Map<Entry, DataType> types = new ConcurrentHashMap<>();
    private final Map<Entry, Signature> signatures = new ConcurrentHashMap<>();
    private final Long2ObjectMap<Entry> definitions = new Long2ObjectOpenHashMap<>();

    /** In C and in unnamed namespaces, records may share a name. If their sizes differ, none of them is used. */
    DataTypes(List<Unit> units) {
        LongSet ambiguous = new LongOpenHashSet();
        for (Unit unit : units) {
            Outline outline = unit.outline();
            for (int index = 0; index < outline.records.size(); index++) {
                Entry entry = unit.entryAt(outline.records.getInt(index));
                long identity = outline.identities.getLong(index);
                Entry first = entry.has(Attribute.BYTE_SIZE) ? definitions.putIfAbsent(identity, entry) : null;
                if (first != null && first.number(Attribute.BYTE_SIZE, 0) != entry.number(Attribute.BYTE_SIZE, 0)) {
                    ambiguous.add(identity);
                }
            }
        }
        definitions.keySet().removeAll(ambiguous);
    }

    /** The type of a variable, member or parameter, a function's result, or what a type is derived from. */
    DataType typeOf(Entry user) {
        Entry named = user.holderOf(Attribute.TYPE).reference(Attribute.TYPE);
        if (named == null) {
            return nothing;
        }
        DataType type = types.get(named);
        if (type == null) {
            Entry plain = withoutAliases(named);
            type = plain == null ? nothing : types.computeIfAbsent(plain, key -> new DataType(key, this));
            types.put(named, type);
        }
        return type;
    }

    private @Nullable Entry withoutAliases(Entry named) {
        Entry entry = named;
        for (int step = 0; step < MAX_ALIASES; step++) {
            if (entry == null) {
                return null;
            } else if (entry.has(Attribute.SIGNATURE)) {
                entry = entry.reference(Attribute.SIGNATURE);
            } else if (isAlias(entry.tag())) {
                entry = entry.reference(Attribute.TYPE);
            } else if (Outline.isRecord(entry.tag())
                    && entry.flag(Attribute.DECLARATION)
                    && entry.has(Attribute.NAME)) {
                return definitions.getOrDefault(entry.unit.outline().identityAt(entry.offset), entry);
            } else {
                return entry;
            }
        }
        throw new MalformedException("a type is defined as itself");
    }

    private static boolean isAlias(int tag) {
        return switch (tag) {
            case Tag.TYPEDEF, Tag.CONST_TYPE, Tag.VOLATILE_TYPE, Tag.RESTRICT_TYPE, Tag.ATOMIC_TYPE -> true;
            default -> false;
        };
    }

    Signature signature(Entry function) {
        return signatures.computeIfAbsent(function, key -> new Signature(key, this));
    }
}
