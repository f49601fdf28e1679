package org.landfall.calls.points;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.points.PointsTo.Use;

/** The ways in which one node feeds another: a move, a load, a store and the step to a virtual base. */
record Constraints(Network network, Places places) {
    private static final int NEAREST_PLACES = 4;

    /** A node's places, each moved by {@code offset} and any multiple of {@code stride}. */
    record Value(PointsTo node, long offset, int stride) {
        Value(PointsTo node) {
            this(node, 0, 0);
        }

        Value plus(long distance) {
            return new Value(node, offset + distance, stride);
        }
    }

    void move(@Nullable Value from, PointsTo to) {
        if (from == null) {
            return;
        } else if (from.offset() == 0 && from.stride() == 0) {
            network.copy(from.node(), to);
            return;
        }
        feed(from, to, place -> network.add(to, place));
    }

    void load(Value address, PointsTo to) {
        feed(address, to, place -> {
            if (place == network.outside) {
                network.open(to);
            } else if (!place.isCode()) {
                network.copy(places.content(place), to);
            }
        });
    }

    /** An address that can point to very much is often misread, so it changes only the nearest of its places. */
    void store(Value address, Value value) {
        int[] changed = {0};
        forEach(address, place -> {
            if (places.isWritable(place) && (changed[0] < NEAREST_PLACES || !network.isFull(address.node()))) {
                changed[0]++;
                move(value, places.stored(place));
            }
        });
    }

    /** Moves each object by the distance that its vtable holds at {@code offset}. */
    void virtualBase(Value objects, int offset, PointsTo to) {
        forEach(objects, object -> {
            if (object == network.outside) {
                network.open(to);
            } else if (!object.isCode()) {
                forEach(new Value(places.content(object)), table -> {
                    Place base = places.virtualBase(object, table, offset);
                    if (base != null) {
                        network.add(to, base);
                    }
                });
            }
        });
    }

    void forEach(Value value, Consumer<Place> action) {
        feed(value, null, action);
    }

    /** The same for an action that changes nothing but {@code to}, and so can stop when that is saturated. */
    private void feed(Value value, @Nullable PointsTo to, Consumer<Place> action) {
        network.watch(value.node(), new Use() {
            @Override
            void accept(Place place) {
                Place moved = places.moved(place, value.offset(), value.stride());
                if (moved != null) {
                    action.accept(moved);
                }
            }

            @Override
            boolean isSpent() {
                return to != null && to.saturated;
            }
        });
    }

    Value constant(Place place) {
        PointsTo node = new PointsTo();
        network.add(node, place);
        return new Value(node);
    }
}
