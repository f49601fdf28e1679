package org.landfall.exceptions;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Function;

/** The frames of all units, and the junctions between them. */
final class Graph {
    final List<Unit> units;
    final TypeTable types = new TypeTable();

    /** The classes with vtables. They have a table of their own, so that sets of thrown types stay short. */
    final TypeTable classes = new TypeTable();

    final List<Frame> frames = new ArrayList<>();
    private final IdentityHashMap<Unit, Integer> firstFrames = new IdentityHashMap<>();
    int siteCount;

    /** What an {@code exception_ptr} can hold without any handler having captured it. */
    TypeSet pointed = TypeSet.EMPTY;

    Graph(List<Unit> units) {
        this.units = units;
        for (Unit unit : units) {
            firstFrames.put(unit, frames.size());
            List<Function> functions = unit.program().functions();
            List<FunctionFacts> facts = unit.program()
                    .code()
                    .workers()
                    .map(
                            functions,
                            (tools, function) ->
                                    new FunctionFacts(unit.program().code(), function, tools));
            for (int index = 0; index < functions.size(); index++) {
                frames.add(new Frame(frames.size(), unit, functions.get(index), facts.get(index)));
            }
        }
    }

    List<Frame> framesOf(Unit unit) {
        int first = Objects.requireNonNull(firstFrames.get(unit));
        return List.copyOf(
                frames.subList(first, first + unit.program().functions().size()));
    }

    @Nullable
    Frame frameAt(Unit unit, long entry) {
        int index = unit.program().indexOf(entry);
        return index < 0 ? null : frames.get(Objects.requireNonNull(firstFrames.get(unit)) + index);
    }

    /** A new junction, whose one site the caller fills in and adds. */
    Frame newJunction(Unit unit) {
        Frame junction = new Frame(frames.size(), unit, null, null);
        frames.add(junction);
        return junction;
    }

    void add(Site site) {
        site.id = siteCount++;
        site.frame.sites.add(site);
        for (Frame callee : site.callees) {
            callee.callers.add(site);
        }
    }
}
