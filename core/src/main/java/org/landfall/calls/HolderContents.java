package org.landfall.calls;

import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.calls.PointerFlows.Arrival;
import org.landfall.calls.PointerFlows.Move;
import org.landfall.dwarf.Signature;
import org.landfall.elf.Symbol;

/** Solves the flows for the functions that each holder can contain. Sets are of positions in the list of all. */
final class HolderContents {
    private static final class Node {
        final BitSet functions = new BitSet();
        final List<Node> successors = new ArrayList<>();
    }

    private final TypedProgram typed;
    private final Map<Holder, Node> nodes = new HashMap<>();

    /** The functions that may be called as any type. */
    final BitSet loose = new BitSet();

    /** @param queried the holders that calls load from */
    HolderContents(TypedProgram typed, PointerFlows flows, Collection<Holder> queried, LongSet takenByCode) {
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
            connect(holder, holder.anyOfType());
            if (holder.isField()) {
                // The programs that load a library can store to its fields.
                connect(typed.image.isLibrary() ? holder.anyOfType() : holder.strays(), holder);
            }
        }
        propagate();
        nodes.forEach(this::loosenCastStrays);
    }

    private void seed(int index, PointerFlows flows, LongSet takenByCode) {
        long function = typed.pointed[index];
        List<Signature> signatures = typed.signaturesOf(function);
        boolean exported = typed.image.symbols().at(function).stream().anyMatch(Symbol::exported);
        boolean inCode = takenByCode.contains(function);
        if (flows.loose.contains(function)
                || (inCode && !flows.formed.contains(function))
                || (signatures.isEmpty() && (exported || inCode))) {
            loose.set(index);
        }
        for (Signature signature : signatures) {
            Holder any = Holder.anyOf(signature);
            node(exported ? any.strays() : any).functions.set(index);
        }
    }

    private Node node(Holder holder) {
        return nodes.computeIfAbsent(holder, key -> new Node());
    }

    private void connect(Holder from, Holder to) {
        if (!from.equals(to)) {
            node(from).successors.add(node(to));
        }
    }

    private void propagate() {
        Deque<Node> pending = new ArrayDeque<>(nodes.values());
        while (!pending.isEmpty()) {
            Node from = pending.poll();
            for (Node to : from.successors) {
                int before = to.functions.cardinality();
                to.functions.or(from.functions);
                if (to.functions.cardinality() > before) {
                    pending.add(to);
                }
            }
        }
    }

    /** A function that was cast, and then lost from sight, will be cast again before it is called. */
    private void loosenCastStrays(Holder holder, Node node) {
        if (holder.isStrays()) {
            node.functions.stream()
                    .filter(index -> typed.signaturesOf(typed.pointed[index]).stream()
                            .noneMatch(signature -> signature.key().equals(holder.signature())))
                    .forEach(loose::set);
        }
    }

    /** For a holder that was queried, or its type's. */
    BitSet of(Holder holder) {
        return node(holder).functions;
    }
}
