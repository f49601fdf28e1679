package org.landfall.calls;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.Fact.Kind;
import org.landfall.cfg.Function;
import org.landfall.cfg.Toolbox;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.Signature;
import org.landfall.elf.Sorted;

/** The target sets that follow from types: by signature, by struct field and by class hierarchy. */
final class TypedSets {
    private static final String SIGNATURE = "signature";
    private static final String FIELD = "field";
    private static final String CLASS_HIERARCHY = "class-hierarchy";

    /** The C library calls an initialiser with the arguments of {@code main}, or with none. */
    private static final int INITIALISER_ARGUMENTS = 3;

    private record Filtered(Object members, SiteUse use) {}

    private final TypedProgram typed;
    private final UntypedSets untyped;
    private final SharedSets shared;
    private final Map<Function, Int2ObjectMap<Facts>> targets = new IdentityHashMap<>();
    private final StaticPointers data;
    private final HolderContents contents;
    private final Overriders overriders;
    private final Map<Filtered, Group> groups = new HashMap<>();
    private final Map<Holder, Integer> arities = new HashMap<>();

    /** Every function is analysed, since any of them may cast a pointer. */
    TypedSets(TypedProgram typed, UntypedSets untyped, SharedSets shared, Toolbox tools) {
        this.typed = typed;
        this.untyped = untyped;
        this.shared = shared;
        PointerFlows flows = new PointerFlows(typed.layouts);
        List<Function> functions = typed.program.functions();
        List<Int2ObjectMap<Facts>> found = typed.program
                .code()
                .workers()
                .map(functions, (own, function) -> new TypeInference(typed, flows, function, own).run());
        Set<Holder> queried = new HashSet<>();
        for (int index = 0; index < functions.size(); index++) {
            targets.put(functions.get(index), found.get(index));
            for (Facts target : found.get(index).values()) {
                target.only(fact -> fact.kind() == Kind.CALLABLE).list().forEach(fact -> queried.add(Holder.of(fact)));
            }
        }
        data = new StaticPointers(typed, flows, tools);
        flows.openBlindlyStored();
        LongSet takenByCode = new LongOpenHashSet();
        for (long address : Sorted.union(typed.program.takenByCode(), typed.program.code().survey().pointers().resolvers())) {
            takenByCode.add(typed.taken.pointedAt(address, tools));
        }
        contents = new HolderContents(typed, flows, queried, takenByCode);
        overriders = new Overriders(typed, data.maybeVirtual, tools);
    }

    /** Whether pointers of this type are commonly used to hold functions of any other. */
    static boolean isGeneral(Signature signature) {
        return signature.parameters().isEmpty()
                && (signature.isVariadic() || signature.result().kind() == DataType.Kind.VOID);
    }

    /** The set for the transfer that ends {@code block}, or null if on some path its target has no type. */
    @Nullable
    TargetSet at(Function function, int block, SiteUse use) {
        Int2ObjectMap<Facts> own = targets.get(function);
        Facts target = own == null ? Facts.NONE : own.getOrDefault(block, Facts.NONE);
        Facts callable = target.only(fact -> fact.isCode() || fact.kind() == Kind.VIRTUAL);
        if (callable.list().isEmpty() || target.any(Fact::isVague) || SiteUses.hasUnresolved(function)) {
            return null;
        }
        List<Group> parts = new ArrayList<>();
        callable.list().forEach(fact -> addGroups(fact, use, parts));
        return shared.set(methodOf(callable), IndirectTargets.slotOf(function, block), parts);
    }

    private String methodOf(Facts target) {
        if (target.any(fact -> fact.kind() == Kind.VIRTUAL)) {
            return CLASS_HIERARCHY;
        }
        return target.any(fact -> fact.kind() == Kind.CALLABLE && isNarrowerThanType(Holder.of(fact))) ? FIELD : SIGNATURE;
    }

    private boolean isNarrowerThanType(Holder holder) {
        return !contents.of(holder).equals(contents.of(holder.anyOfType()));
    }

    private void addGroups(Fact target, SiteUse use, List<Group> parts) {
        if (target.kind() == Kind.FUNCTION) {
            parts.add(shared.group(new long[] {target.offset()}));
        } else if (target.kind() == Kind.VIRTUAL) {
            long[] members = overriders.of(target.type(), target.offset());
            parts.add(group(members, use, () -> members));
        } else {
            Holder holder = Holder.of(target);
            Signature signature = target.type().signature();
            parts.add(group(holder, use, () -> functions(contents.of(holder))));
            int arity = arities.computeIfAbsent(holder, key -> arityOf(key, signature));
            parts.add(group(arity, use, () -> looseWithin(arity)));
            if (signature.isMethod()) {
                parts.add(group(CLASS_HIERARCHY, use, this::undescribedVirtuals));
            } else if (isInitialiserType(signature)) {
                parts.add(group(data.startUp, use, () -> Sorted.of(data.startUp)));
            }
        }
    }

    private static boolean isInitialiserType(Signature signature) {
        int count = signature.parameters().size();
        boolean likeMain = count == INITIALISER_ARGUMENTS
                && signature.parameters().get(0).kind() == DataType.Kind.INTEGER
                && signature.parameters().get(1).target().kind() == DataType.Kind.POINTER;
        return isGeneral(signature) || likeMain;
    }

    private Group group(Object key, SiteUse use, Supplier<long[]> members) {
        return groups.computeIfAbsent(
                new Filtered(key, use),
                unused -> shared.group(Arrays.stream(members.get())
                        .filter(function -> use.admits(untyped.needsOf(function)))
                        .toArray()));
    }

    private long[] functions(BitSet positions) {
        return positions.stream().mapToLong(index -> typed.pointed[index]).toArray();
    }

    /** How many arguments a call through the holder may pass: more than its type says if its contents take more. */
    private int arityOf(Holder holder, Signature signature) {
        if (isGeneral(signature) || signature.isVariadic()) {
            return Integer.MAX_VALUE;
        }
        int held = Arrays.stream(functions(contents.of(holder))).mapToInt(this::fewestParameters).max().orElse(0);
        return Math.max(held, signature.parameters().size());
    }

    private int fewestParameters(long function) {
        return typed.signaturesOf(function).stream()
                .mapToInt(signature -> signature.parameters().size())
                .min()
                .orElse(0);
    }

    /** A function may be called with more arguments than it takes, as toolkits do with signal handlers. */
    private long[] looseWithin(int arity) {
        return Arrays.stream(functions(contents.loose))
                .filter(function -> fewestParameters(function) <= arity)
                .toArray();
    }

    /** A pointer to a member may select any virtual function, and these have no signature to be matched by. */
    private long[] undescribedVirtuals() {
        LongSet all = new LongOpenHashSet(data.maybeVirtual);
        typed.taken.vtables().forEach(vtable -> Arrays.stream(vtable.slots()).forEach(all::add));
        Arrays.stream(typed.taken.onlyVirtual()).forEach(all::add);
        return Arrays.stream(typed.pointed)
                .filter(function -> all.contains(function) && typed.signaturesOf(function).isEmpty())
                .toArray();
    }
}
