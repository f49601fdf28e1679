package org.landfall.exceptions.abi;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.rtti.Descriptors;
import org.landfall.rtti.Type;
import org.landfall.rtti.Types;

/** The types of all modules, and which of them are thrown anywhere. */
public final class TypeTable {
    private static final String FORCED_UNWIND = "N10__cxxabiv115__forced_unwindE";

    private final Types types = new Types();
    private final IdentityHashMap<LoadedModule, Descriptors> descriptors = new IdentityHashMap<>();

    /** The type that is not known. */
    public final TypeSet unknown = TypeSet.of(types.unknown().id());

    /** What a thread that exits or is cancelled unwinds with. */
    public final TypeSet forced = TypeSet.of(types.named(FORCED_UNWIND).id());

    /** Stands in the set of caught types for "no handler is open". It is never thrown. */
    public final TypeSet nothing = TypeSet.of(types.named("").id());

    private TypeSet thrown = unknown;

    /** The type whose descriptor is at {@code address} in {@code module}. */
    public synchronized Type at(LoadedModule module, long address) {
        return descriptors
                .computeIfAbsent(module, key -> new Descriptors(module.image(), types))
                .at(address);
    }

    /** Gives classes the bases that a user declared. A descriptor that is read afterwards overrides them. */
    public void declare(Map<String, List<String>> bases) {
        bases.forEach(types::declare);
    }

    public TypeSet throwing(Type type) {
        TypeSet set = TypeSet.of(type.id());
        thrown = thrown.union(set);
        return set;
    }

    public TypeSet throwing(List<String> names) {
        TypeSet set = TypeSet.EMPTY;
        for (String name : names) {
            set = set.union(throwing(types.named(name)));
        }
        return set;
    }

    public TypeSet throwingForced() {
        return throwing(List.of(FORCED_UNWIND));
    }

    /** Every type that some site throws. */
    public TypeSet thrown() {
        return thrown;
    }

    public synchronized Type byId(int id) {
        return types.byId(id);
    }

    /** The members of {@code set} by name, with the unknown type last. */
    public List<Type> list(TypeSet set) {
        List<Type> list = new ArrayList<>();
        for (int id : set.without(nothing).ids()) {
            list.add(byId(id));
        }
        list.sort(Comparator.comparing(Type::isUnknown).thenComparing(Type::name));
        return list;
    }
}
