package org.landfall.calls.holders;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.calls.holders.PointerFlows.Arrival;
import org.landfall.calls.holders.PointerFlows.Move;
import org.landfall.calls.types.Holder;
import org.landfall.calls.types.TypedProgram;
import org.landfall.dwarf.Signature;
import org.landfall.image.Symbol;
import org.landfall.support.Fixpoint;

/** Solves the pointer flows for the functions that each holder can contain, as indices into the address-taken list. */
public final class HolderContents {

    /** @param successors the numbers of the nodes that its functions flow to */
    private record Node(int number, BitSet functions, IntArrayList successors) {}

    private final TypedProgram typed;
    private final Map<Holder, Node> nodes = new HashMap<>();
    private final List<Node> byNumber = new ArrayList<>();

    /** The functions that may be called as a type other than their own, from any holder. */
    final BitSet loose = new BitSet();

    /** Those that were last seen in a pointer of a general type. */
    final BitSet general = new BitSet();

    /** @param queried the holders that calls load from */
    public HolderContents(TypedProgram typed, PointerFlows flows, Collection<Holder> queried, LongSet takenByCode) {
        this.typed = typed;
        queried.forEach(this::node);
        for (int index = 0; index < typed.pointed.length; index++) {
            seed(index, flows, takenByCode);
        }
        for (Arrival arrival : flows.arrivals) {
            int index = Arrays.binarySearch(typed.pointed, arrival.function());
            if (index >= 0) {
                node(arrival.at()).functions.set(index);
            }
        }
        for (Move move : flows.moves) {
            connect(move.from(), move.to());
        }
        for (Holder holder : List.copyOf(nodes.keySet())) {
            connect(holder, holder.named(Holder.ANY));
            if (!holder.field().equals(Holder.DECLARED)) {
                connect(holder.named(Holder.STRAYS), holder);
            }
            if (holder.field().equals(Holder.UNNAMED)) {
                connect(holder.named(Holder.DECLARED), holder);
            }
            if (typed.image.header().library()) {
                // The programs that load a library can move its pointers between any places of their type.
                connect(holder.named(Holder.ANY), holder);
            }
        }
        propagate();
        addCastFunctionsToUnknownOrigins();
        propagate();
        nodes.forEach((holder, node) -> {
            if (holder.field().equals(Holder.STRAYS)) {
                loose.or(castIn(holder, node));
            }
        });

        flows.generalStrays.forEach(holder -> general.or(castIn(holder, node(holder))));
    }

    private void seed(int index, PointerFlows flows, LongSet takenByCode) {
        long function = typed.pointed[index];
        List<Signature> signatures = typed.signaturesOf(function);
        boolean exported = typed.image.symbols().at(function).stream().anyMatch(Symbol::exported);
        boolean inCode = takenByCode.contains(function);
        if (flows.loose.contains(function)
                || (inCode && !flows.formed.contains(function))
                || (signatures.isEmpty() && exported)) {
            // The start-up code hands main to the C library, which calls it as what it is.
            loose.set(index, function != typed.program.main() || signatures.isEmpty());
        }
        for (Signature signature : signatures) {
            node(Holder.of(signature, exported ? Holder.STRAYS : Holder.DECLARED))
                    .functions
                    .set(index);
        }
    }

    private Node node(Holder holder) {
        return nodes.computeIfAbsent(holder, key -> {
            byNumber.add(new Node(byNumber.size(), new BitSet(), new IntArrayList(2)));
            return byNumber.get(byNumber.size() - 1);
        });
    }

    private void connect(Holder from, Holder to) {
        if (!from.equals(to)) {
            node(from).successors.add(node(to).number());
        }
    }

    private void propagate() {
        Fixpoint pending = new Fixpoint(byNumber.size());
        pending.run(from -> byNumber.get(from).successors().forEach((int to) -> {
            BitSet functions = byNumber.get(to).functions();
            int before = functions.cardinality();
            functions.or(byNumber.get(from).functions());
            if (functions.cardinality() > before) {
                pending.add(to);
            }
        }));
    }

    /** A pointer from an unknown place may come from a holder of another type, into which the function was cast. */
    private void addCastFunctionsToUnknownOrigins() {
        BitSet cast = new BitSet();
        nodes.forEach((holder, node) -> cast.or(holder.field().equals(Holder.ANY) ? castIn(holder, node) : cast));
        Map<String, BitSet> byShape = new HashMap<>();
        for (int index : cast.stream().toArray()) {
            for (Signature signature : typed.signaturesOf(typed.pointed[index])) {
                byShape.computeIfAbsent(Holder.shapeOf(signature), key -> new BitSet())
                        .set(index);
            }
        }
        nodes.forEach((holder, node) -> {
            if (holder.field().equals(Holder.ANY)) {
                node.functions.or(byShape.getOrDefault(holder.shape(), new BitSet()));
            }
        });
    }

    /** The functions in a holder that have another type. If they are lost from sight, they will be cast again. */
    private BitSet castIn(Holder holder, Node node) {
        BitSet cast = new BitSet();
        node.functions.stream()
                .filter(index -> typed.signaturesOf(typed.pointed[index]).stream()
                        .noneMatch(signature -> signature.key().equals(holder.signature())))
                .forEach(cast::set);
        return cast;
    }

    /** For a holder that was queried, or its type's. */
    public BitSet of(Holder holder) {
        return node(holder).functions;
    }
}
