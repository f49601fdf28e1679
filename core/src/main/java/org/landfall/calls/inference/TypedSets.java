package org.landfall.calls.inference;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.holders.HolderContents;
import org.landfall.calls.holders.LooseFunctions;
import org.landfall.calls.holders.PointerFlows;
import org.landfall.calls.holders.StaticPointers;
import org.landfall.calls.registers.SiteUse;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.SharedSet;
import org.landfall.calls.sets.SharedSets;
import org.landfall.calls.taken.UntypedSets;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.calls.types.Holder;
import org.landfall.calls.types.Overriders;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.Signature;
import org.landfall.support.Sorted;

/** The target sets that follow from types: by signature, by struct field and by class hierarchy. */
public final class TypedSets {
    private static final String SIGNATURE = "signature";
    private static final String FIELD = "field";
    private static final String CLASS_HIERARCHY = "class-hierarchy";

    /** The C library calls an initialiser with the arguments of {@code main}, or with none. */
    private static final int INITIALISER_ARGUMENTS = 3;

    private record Filtered(Object members, SiteUse use) {}

    private final TypedProgram typed;
    private final UntypedSets untyped;
    private final SharedSets shared;
    private final Map<FunctionCfg, Int2ObjectMap<AbstractTypeSet>> targets = new HashMap<>();
    private final StaticPointers data;
    private final HolderContents contents;
    private final LooseFunctions loose;
    private final Overriders overriders;
    private final InlinedCopies copies;
    private final Map<Filtered, Group> groups = new HashMap<>();
    private final Map<Holder, Boolean> castBeforeCalls = new HashMap<>();

    /** Every function is analysed, since any of them may cast a pointer. */
    public TypedSets(TypedProgram typed, UntypedSets untyped, WorkerContext worker) {
        this.typed = typed;
        this.untyped = untyped;
        shared = untyped.shared;
        PointerFlows flows = new PointerFlows(typed.layouts);
        List<FunctionCfg> functions = typed.program.functions();
        List<Int2ObjectMap<AbstractTypeSet>> found = TypeInference.ofAll(typed, flows);
        Set<Holder> queried = new HashSet<>();
        Set<String> shapes = new HashSet<>();
        for (int index = 0; index < functions.size(); index++) {
            targets.put(functions.get(index), found.get(index));
            for (AbstractTypeSet target : found.get(index).values()) {
                for (AbstractType option :
                        target.only(each -> each.kind() == Kind.CALLABLE).list()) {
                    queried.add(Holder.of(option));
                    shapes.add(Holder.shapeOf(option.type().signature()));
                }
            }
        }
        data = new StaticPointers(typed, flows, worker);
        flows.openBlindlyStored();
        LongSet takenByCode = new LongOpenHashSet(data.loadedByCode);
        for (long address : Sorted.union(
                typed.program.takenByCode(),
                typed.program.code().survey().pointers().resolvers())) {
            takenByCode.add(typed.taken.pointedAt(address, worker));
        }
        contents = new HolderContents(typed, flows, queried, takenByCode);
        loose = new LooseFunctions(typed, contents, shapes);
        overriders = new Overriders(typed, data.maybeVirtual, worker);
        copies = new InlinedCopies(typed.debugInfo, targets);
    }

    /** The set for the transfer that ends {@code block}, or null if on some path its target has no type. */
    public @Nullable SharedSet at(FunctionCfg function, int block, SiteUse use) {
        Int2ObjectMap<AbstractTypeSet> own = targets.get(function);
        AbstractTypeSet target = own == null ? AbstractTypeSet.NONE : own.getOrDefault(block, AbstractTypeSet.NONE);
        AbstractTypeSet callable = target.only(AbstractType::canBeCalled);
        if (function.hasUnresolvedJump()) {
            return null;
        } else if (callable.list().isEmpty() || target.any(AbstractType::isVague)) {
            return byOtherCopies(function, block, callable, use);
        }
        return shared.set(methodOf(callable), UntypedSets.slotOf(function, block), groupsOf(callable, use));
    }

    /** A compiler may merge calls whose arguments are passed alike, so only the shape of a copy's type is relied on. */
    private @Nullable SharedSet byOtherCopies(FunctionCfg function, int block, AbstractTypeSet known, SiteUse use) {
        DataType type = copies.typeAt(function.last(block));
        if (type == null) {
            return null;
        }
        List<Group> parts = groupsOf(known, use);
        addGroups(AbstractType.callable(type, Holder.ANY), use, parts);
        String shape = Holder.shapeOf(type.signature());
        parts.add(group(List.of(shape), use, () -> loose.anyWithShape(shape)));
        return shared.set(SIGNATURE, UntypedSets.slotOf(function, block), parts);
    }

    private List<Group> groupsOf(AbstractTypeSet callable, SiteUse use) {
        List<Group> parts = new ArrayList<>();
        List<AbstractType> casts = callable.only(option -> option.isCastMark()
                        && !LooseFunctions.isGeneral(option.type().signature()))
                .list();
        boolean general = callable.any(option -> option.kind() == Kind.CALLABLE
                && LooseFunctions.isGeneral(option.type().signature()));
        for (AbstractType option : callable.only(each -> !each.isCastMark()).list()) {
            if (option.kind() == Kind.CALLABLE && casts.size() == 1 && isFinalType(casts.get(0))) {
                String shape = Holder.of(casts.get(0)).shape();
                parts.add(group(
                        List.of(Holder.of(option), shape),
                        use,
                        () -> loose.withShape(contents.of(Holder.of(option)), shape)));
            } else if (option.kind() == Kind.CALLABLE
                    && !casts.isEmpty()
                    && LooseFunctions.isGeneral(option.type().signature())) {
                parts.add(contentsOf(Holder.of(option), use));
            } else {
                addGroups(option, use, parts);
            }
        }
        // A general pointer may have been filled from a place that was not seen, which only the cast describes.
        for (AbstractType cast : casts) {
            addGroups(general ? AbstractType.callable(cast.type(), Holder.ANY) : cast, use, parts);
        }
        return parts;
    }

    /** Whether a pointer that is cast to this type is called as it, since the type is not one that is cast further. */
    private boolean isFinalType(AbstractType cast) {
        Signature signature = cast.type().signature();
        Holder any = Holder.of(signature, Holder.ANY);
        return !signature.isMethod() && !castBeforeCalls.computeIfAbsent(any, key -> isCastBeforeCalls(key, signature));
    }

    private String methodOf(AbstractTypeSet target) {
        if (target.any(option -> option.kind() == Kind.VIRTUAL)) {
            return CLASS_HIERARCHY;
        }
        return target.any(option -> option.kind() == Kind.CALLABLE && isNarrowerThanType(Holder.of(option)))
                ? FIELD
                : SIGNATURE;
    }

    private boolean isNarrowerThanType(Holder holder) {
        return holder.isField() && !contents.of(holder).equals(contents.of(holder.named(Holder.ANY)));
    }

    private void addGroups(AbstractType target, SiteUse use, List<Group> parts) {
        if (target.kind() == Kind.FUNCTION) {
            parts.add(shared.group(new long[] {target.offset()}));
        } else if (target.kind() == Kind.VIRTUAL) {
            long[] members = overriders.of(target.type(), target.offset());
            parts.add(group(members, use, () -> members));
        } else {
            Holder holder = Holder.of(target);
            Signature signature = target.type().signature();
            parts.add(contentsOf(holder, use));
            if (LooseFunctions.isGeneral(signature) || signature.isVariadic()) {
                parts.add(group(loose, use, loose::all));
            } else {
                for (String shape : calledShapes(holder, signature)) {
                    parts.add(group(shape, use, () -> loose.withShape(shape)));
                }
            }
            if (signature.isMethod()) {
                parts.add(group(CLASS_HIERARCHY, use, this::undescribedVirtuals));
            } else if (isInitialiserType(signature)) {
                parts.add(group(data.startUp, use, () -> Sorted.of(data.startUp)));
            }
        }
    }

    private Group contentsOf(Holder holder, SiteUse use) {
        return group(holder, use, () -> functions(contents.of(holder)));
    }

    /** The shape of the holder's type; if it is cast before calls, also those of what it holds. */
    private Set<String> calledShapes(Holder holder, Signature signature) {
        Set<String> shapes = new TreeSet<>(Set.of(Holder.shapeOf(signature)));
        if (castBeforeCalls.computeIfAbsent(holder, key -> isCastBeforeCalls(key, signature))) {
            for (long function : functions(contents.of(holder))) {
                typed.signaturesOf(function).forEach(own -> shapes.add(Holder.shapeOf(own)));
            }
        }
        return shapes;
    }

    private static boolean isInitialiserType(Signature signature) {
        int count = signature.parameters().size();
        boolean likeMain = count == INITIALISER_ARGUMENTS
                && signature.parameters().get(0).kind() == DataType.Kind.INTEGER
                && signature.parameters().get(1).target().kind() == DataType.Kind.POINTER;
        return LooseFunctions.isGeneral(signature) || likeMain;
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

    /** A holder with functions that take more arguments than its type says is cast to other shapes before calls. */
    private boolean isCastBeforeCalls(Holder holder, Signature signature) {
        int declared = signature.parameters().size();
        return LooseFunctions.isGeneral(signature)
                || signature.isVariadic()
                || Arrays.stream(functions(contents.of(holder)))
                        .mapToObj(typed::signaturesOf)
                        .anyMatch(own -> !own.isEmpty()
                                && own.stream()
                                        .allMatch(each -> each.parameters().size() > declared));
    }

    /** A pointer to a member may select any virtual function, and these have no signature to be matched by. */
    private long[] undescribedVirtuals() {
        LongSet all = new LongOpenHashSet(data.maybeVirtual);
        typed.taken.vtables().forEach(vtable -> Arrays.stream(vtable.slots()).forEach(all::add));
        Arrays.stream(typed.taken.onlyVirtual()).forEach(all::add);
        return Arrays.stream(typed.pointed)
                .filter(function ->
                        all.contains(function) && typed.signaturesOf(function).isEmpty())
                .toArray();
    }
}
