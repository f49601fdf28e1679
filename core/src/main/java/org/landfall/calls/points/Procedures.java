package org.landfall.calls.points;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source.Kind;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.image.Libraries;
import org.landfall.image.Symbol;
import org.landfall.runtime.PointerModel;
import org.landfall.runtime.PointerModels;
import org.landfall.support.DepthFirst;

/** The procedures of all files. It finds those that allocate, and chooses those whose callers are kept apart. */
final class Procedures {
    /**
     * The largest weights, with their own copied callees, of the functions that are copied. The first that fits counts.
     */
    private static final int[] COPY_WEIGHTS = {400, 100, 25};
    /** The weight that copies may always add; a large program gets a share of its own weight. */
    private static final int FREE_WEIGHT = 100_000;

    private static final int MAX_OBJECT_SIZE = 1 << 16;

    private final List<TracedFile> files;
    private final Libraries.Binding binding;
    private final List<Procedure> all = new ArrayList<>();
    private final IntArrayList firstOfFile = new IntArrayList();

    Procedures(List<TracedFile> files, Libraries.Binding binding) {
        this.files = files;
        this.binding = binding;
        for (TracedFile file : files) {
            firstOfFile.add(all.size());
            file.facts.forEach(facts -> all.add(new Procedure(file, facts)));
        }
        all.forEach(this::link);
        all.forEach(this::findConstructions);
        List<Procedure> order = calleesFirst();
        order.forEach(this::findWrapper);
        for (TracedFile file : files) {
            chooseCopies(
                    order.stream().filter(procedure -> procedure.file == file).toList());
        }
    }

    List<Procedure> all() {
        return all;
    }

    /** The procedure of a function of {@code file}, or of one that it imports. */
    @Nullable
    Procedure at(TracedFile file, long function) {
        Symbol imported = file.image().imports().at(function);
        Libraries.Definition definition = imported == null ? null : binding.resolve(imported);
        TracedFile owner = definition == null ? file : files.get(definition.file());
        int index = owner.program.indexOf(definition == null ? function : definition.address());
        return index < 0 ? null : all.get(firstOfFile.getInt(owner.index) + index);
    }

    @Nullable
    PointerModel modelAt(TracedFile file, long function) {
        Procedure procedure = at(file, function);
        return procedure != null ? procedure.model : PointerModels.at(file.image(), function);
    }

    private void link(Procedure procedure) {
        FunctionCfg function = procedure.facts.function();
        procedure.model = PointerModels.at(procedure.file.image(), function.entry());
        for (int index = 0; index < procedure.callees.length; index++) {
            procedure.callees[index] =
                    at(procedure.file, procedure.facts.calls().get(index).callee());
        }
    }

    private List<Procedure> calleesFirst() {
        for (int index = 0; index < all.size(); index++) {
            all.get(index).rank = index;
        }
        IntArrayList postorder = new IntArrayList(all.size());
        IntPredicate mark = DepthFirst.marking(new BitSet());
        for (int root = 0; root < all.size(); root++) {
            DepthFirst.search(
                    root,
                    id -> all.get(id).callees.length,
                    (id, index) -> rankOf(all.get(id).callees[index]),
                    mark,
                    postorder);
        }
        List<Procedure> order = postorder.intStream().mapToObj(all::get).toList();
        for (int rank = 0; rank < order.size(); rank++) {
            order.get(rank).rank = rank;
        }
        return order;
    }

    private static int rankOf(@Nullable Procedure procedure) {
        return procedure == null ? -1 : procedure.rank;
    }

    /** A function that is given a size, and whose result gets a vtable, allocates, however it does so. */
    private void findConstructions(Procedure caller) {
        for (FunctionFacts.Store store : caller.facts.stores()) {
            if (store.address().isExactly(Kind.RESULT) && caller.file.tables.at(store.value()) != null) {
                CallFact call = store.address().source().call();
                Procedure callee = at(caller.file, call.callee());
                Pointer size = call.argument(0);
                if (callee != null
                        && callee.model == null
                        && size.is(Kind.NUMBER)
                        && size.offset() > 0
                        && size.offset() < MAX_OBJECT_SIZE) {
                    callee.model = PointerModel.allocator(0);
                }
            }
        }
    }

    /** A function that returns nothing but new memory, and puts no pointer anywhere, allocates too. */
    private void findWrapper(Procedure procedure) {
        FunctionFacts facts = procedure.facts;
        if (procedure.model != null
                || !facts.stores().isEmpty()
                || !facts.results().get(0).mayPoint()) {
            return;
        }
        List<Pointer> results = facts.results().get(0).choices();
        int size = -1;
        for (Pointer result : results) {
            PointerModel model = result.isExactly(Kind.RESULT)
                    ? modelAt(procedure.file, result.source().call().callee())
                    : null;
            if (model == null || !model.allocates() || model.returned() >= 0) {
                return;
            }
            Pointer bytes = result.source().call().argument(model.size());
            size = bytes.isExactly(Kind.PARAMETER) ? bytes.source().number : size;
        }
        boolean keepsResult = facts.calls().stream()
                .noneMatch(call -> results.contains(call.argument(0))
                        && call.argument(0).source().number == 0
                        && call.prepared() > 0);
        procedure.model = size >= 0 && keepsResult ? PointerModel.allocator(size) : null;
    }

    /** Each file has a budget of its own, so that a library takes no precision from the program. */
    private void chooseCopies(List<Procedure> order) {
        long own =
                order.stream().mapToLong(procedure -> procedure.facts.weight()).sum();
        for (int limit : COPY_WEIGHTS) {
            if (weightWithCopies(order, limit) <= own + Math.max(FREE_WEIGHT, own / 4)) {

                return;
            }
        }

        weightWithCopies(order, 0);
    }

    private long weightWithCopies(List<Procedure> order, int limit) {
        long[] weights = new long[all.size()];
        BitSet copied = new BitSet();
        BitSet reentered = new BitSet();
        for (Procedure procedure : order) {
            long weight = procedure.facts.weight();
            for (int index = 0; index < procedure.callees.length; index++) {
                Procedure callee = procedure.callees[index];
                if (callee != null && procedure.copies(procedure.facts.calls().get(index), callee)) {
                    weight += weights[callee.rank];
                    copied.set(callee.rank);
                } else if (callee != null && callee.rank >= procedure.rank) {
                    reentered.set(callee.rank);
                }
            }
            weights[procedure.rank] = weight;
            procedure.isCopied = weight <= limit && procedure.model == null;
        }
        // A function that recursion leads back to needs an instance of its own beside its copies.
        copied.andNot(reentered);
        return IntStream.range(0, weights.length)
                .filter(rank -> !copied.get(rank))
                .mapToLong(rank -> weights[rank])
                .sum();
    }
}
