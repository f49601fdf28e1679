package org.landfall.exceptions.states;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Site;

/** Counts what a graph holds. An edge counts once, however many states it has. */
public final class Census {
    private record Edge(Vertex from, Vertex to, @Nullable Site site) {}

    private record Place(int file, long address) {}

    private final Set<Place> throwSites = new HashSet<>();
    private final Set<Place> caughtThrows = new HashSet<>();
    private long unwindEdges;
    private long goodEnds;
    private long badEnds;
    private long unresolved;

    public Census(Exploration graph) {
        GraphListing listing = new GraphListing(graph);
        for (FrameNode node : graph.context.nodes) {
            Set<Edge> edges = new HashSet<>();
            listing.visit(node, false, transition -> {
                if (isCounted(transition)
                        && edges.add(new Edge(transition.from(), transition.to(), transition.site()))) {
                    count(transition);
                }
            });
            if (graph.context.exceptions && !node.frame.isJunction()) {
                node.frame.sites().forEach(site -> countThrow(graph.context, node, site));
            }
        }
    }

    public static long instructions(Exploration graph) {
        return new GraphListing(graph)
                .vertices()
                .filter(vertex -> vertex.kind() == Vertex.Kind.INSTRUCTION)
                .count();
    }

    private static boolean isCounted(Transition transition) {
        return unwinds(transition) || transition.to().node() == null;
    }

    private static boolean unwinds(Transition transition) {
        return transition.kind() == Transition.Kind.LAND || transition.kind() == Transition.Kind.UNWIND;
    }

    private void count(Transition transition) {
        Vertex.Kind to = transition.to().kind();
        unwindEdges += unwinds(transition) ? 1 : 0;
        goodEnds += to == Vertex.Kind.GOOD ? 1 : 0;
        badEnds += to == Vertex.Kind.BAD ? 1 : 0;
        unresolved += to == Vertex.Kind.UNRESOLVED ? 1 : 0;
    }

    private void countThrow(Context context, FrameNode node, Site site) {
        if (site.kind().isThrow() && node.reached.get(site.block())) {
            Place place = new Place(node.file(), site.address());
            throwSites.add(place);
            TypeSet caught = context.search(node, site).caught();
            if (!caught.intersect(context.summaries.emerging(site)).isEmpty()) {
                caughtThrows.add(place);
            }
        }
    }

    public long unwindEdges() {
        return unwindEdges;
    }

    public long throwSites() {
        return throwSites.size();
    }

    public long caughtThrows() {
        return caughtThrows.size();
    }

    public long goodEnds() {
        return goodEnds;
    }

    public long badEnds() {
        return badEnds;
    }

    public long unresolved() {
        return unresolved;
    }
}
