package org.landfall.calls.points;

import java.util.ArrayDeque;
import java.util.Deque;
import org.landfall.calls.points.PointsTo.Use;
import org.landfall.support.Cancellation;

/**
 * Carries places along the uses of nodes until nothing changes. A node takes a fixed number of places, the nearest
 * first, and is open from then on, so the work grows with the number of uses alone.
 */
final class Network {
    final Place outside = new Place(new Region(Region.Kind.OUTSIDE, 0, -1, 0, 0), 0, 0, null);

    private final Deque<PointsTo> changed = new ArrayDeque<>();
    /** Work that builds the network. It goes first, so that places arrive in the order of their distance. */
    private final Deque<Runnable> postponed = new ArrayDeque<>();

    private final int maxObjects;

    Network(int maxObjects) {
        this.maxObjects = maxObjects;
    }

    void add(PointsTo node, Place place) {
        if (node.saturated) {
            return;
        } else if (place == outside) {
            open(node);
        } else if (node.wants(place)) {
            if (place.isCode() ? node.takesFunction() : !isFull(node)) {
                insert(node, place);
            } else if (!node.open && !node.contains(place)) {
                open(node);
            }
        }
    }

    private void insert(PointsTo node, Place place) {
        if (!node.contains(place)) {
            node.objects += place.isCode() ? 0 : 1;
            append(node, place);
        }
    }

    boolean isFull(PointsTo node) {
        return node.objects >= maxObjects;
    }

    void open(PointsTo node) {
        if (!node.open) {
            node.open = true;
            append(node, outside);
        }
    }

    private void append(PointsTo node, Place place) {
        node.append(place);
        node.saturated = node.open && !node.isMixed && isFull(node);
        if (!node.queued) {
            node.queued = true;
            changed.add(node);
        }
    }

    /** Shows {@code use} each place that the node has or gets. */
    void watch(PointsTo node, Use use) {

        use.next = node.uses;
        node.uses = use;
        for (int index = 0; index < node.announced && !use.isSpent(); index++) {
            use.accept(node.places[index]);
        }
    }

    void copy(PointsTo from, PointsTo to) {
        if (from != to && !to.saturated) {
            watch(from, new Use() {
                @Override
                void accept(Place place) {
                    add(to, place);
                }

                @Override
                boolean isSpent() {
                    return to.saturated;
                }
            });
        }
    }

    void later(Runnable work) {
        postponed.add(work);
    }

    /** Does the work that was put off, and carries no place yet. */
    void build() {
        while (!postponed.isEmpty()) {
            postponed.remove().run();
        }
    }

    void settle() {
        for (build(); !changed.isEmpty(); build()) {
            Cancellation.check();
            announce(changed.remove());
        }
    }

    private void announce(PointsTo node) {
        int first = node.announced;
        int end = node.size;
        node.announced = end;
        node.queued = false;
        for (Use use = node.uses; use != null; use = use.next) {
            for (int index = first; index < end && !use.isSpent(); index++) {
                use.accept(node.places[index]);
            }
        }
    }
}
