package org.landfall.support;

import static org.assertj.core.api.Assertions.assertThat;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The shared searches on seeded random graphs, against Warshall's transitive closure. */
class SearchesTest {
    private static final int NODES = 24;

    static IntStream seeds() {
        return IntStream.range(0, 20);
    }

    private static List<List<Integer>> graph(int seed) {
        Random random = new Random(seed);
        return IntStream.range(0, NODES)
                .mapToObj(
                        node -> random.ints(random.nextInt(3), 0, NODES).boxed().toList())
                .toList();
    }

    private static BitSet[] closure(List<List<Integer>> graph) {
        BitSet[] reaches = new BitSet[NODES];
        for (int node = 0; node < NODES; node++) {
            reaches[node] = new BitSet();
            reaches[node].set(node);
            graph.get(node).forEach(reaches[node]::set);
        }
        for (int middle = 0; middle < NODES; middle++) {
            for (BitSet from : reaches) {
                from.or(from.get(middle) ? reaches[middle] : from);
            }
        }
        return reaches;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everySearchVisitsWhatIsReachableOnce(int seed) {
        List<List<Integer>> graph = graph(seed);
        List<Integer> reachable = closure(graph)[0].stream().boxed().toList();
        IntWorklist numbers = new IntWorklist();
        IntArrayList postorder = new IntArrayList();

        numbers.add(0);
        numbers.drain(node -> graph.get(node).forEach(numbers::add));
        DepthFirst.search(
                0,
                node -> graph.get(node).size(),
                (node, index) -> graph.get(node).get(index),
                DepthFirst.marking(new BitSet()),
                postorder);

        assertThat(Worklist.reach(List.of(0), (node, next) -> graph.get(node).forEach(next)))
                .containsExactlyInAnyOrderElementsOf(reachable)
                .isEqualTo(numbers.items());
        assertThat(List.copyOf(postorder))
                .containsExactlyInAnyOrderElementsOf(reachable)
                .endsWith(0);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aFixpointIsReachedInAnyOrder(int seed) {
        List<List<Integer>> graph = graph(seed);
        List<Integer> order = new ArrayList<>(IntStream.range(0, NODES).boxed().toList());
        Collections.shuffle(order, new Random(seed));
        BitSet reached = new BitSet();
        reached.set(0);
        Fixpoint fixpoint =
                new Fixpoint(order.stream().mapToInt(Integer::intValue).toArray());

        fixpoint.run(node -> graph.get(node).stream()
                .filter(next -> reached.get(node) && !reached.get(next))
                .forEach(next -> {
                    reached.set(next);
                    fixpoint.add(next);
                }));

        assertThat(reached).isEqualTo(closure(graph)[0]);
    }

    @Test
    void aBudgetEndsAnEndlessSearch() {
        IntWorklist numbers = new IntWorklist();
        numbers.add(0);

        assertThat(numbers.drain(5, number -> numbers.add(number + 1))).isFalse();
        assertThat(numbers.items().toIntArray()).containsExactly(0, 1, 2, 3, 4, 5);
    }
}
