package org.landfall.calls.points;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.points.Constraints.Value;
import org.landfall.calls.sets.Callee;
import org.landfall.runtime.Role;

/** Follows each {@code exception_ptr} from the call that fills it to the calls that rethrow it. */
final class ExceptionPointers {
    private record Rethrow(Callee place, PointsTo held) {}

    private final Solver solver;
    private final IdentityHashMap<Region, Set<Callee>> origins = new IdentityHashMap<>();
    private final List<Rethrow> rethrows = new ArrayList<>();

    ExceptionPointers(Solver solver) {
        this.solver = solver;
    }

    /** Both {@code current_exception} and {@code rethrow_exception} are given the address of the pointer. */
    void add(Invocation call, Role role, String name) {
        boolean matters = role == Role.CAPTURE || role == Role.MAKE_POINTER || role == Role.RETHROW_POINTER;
        if (!matters) {
            return;
        }
        Value first = call.argument(0);
        Callee place = new Callee(call.caller.procedure.file.index, call.address());
        if (role == Role.CAPTURE || role == Role.MAKE_POINTER) {
            Place exception = solver.places.allocate(Pointer.NOTHING);
            addOrigin(exception, place);
            if (first != null && name.equals("_ZSt17current_exceptionv")) {
                solver.constraints.store(first, solver.constraints.constant(exception));
            }
        }
        if (first == null) {
            return;
        } else if (role == Role.MAKE_POINTER) {
            solver.constraints.forEach(first, exception -> addOrigin(exception, place));
        } else if (role == Role.RETHROW_POINTER && name.startsWith("_ZSt17rethrow_exception")) {
            PointsTo held = new PointsTo();
            solver.constraints.load(first, held);
            rethrows.add(new Rethrow(place, held));
        }
    }

    private void addOrigin(Place exception, Callee place) {
        origins.computeIfAbsent(exception.region, key -> new TreeSet<>()).add(place);
    }

    /** What arrives at no rethrow was lost on its way, and may arrive at any. */
    Map<Callee, Set<Callee>> originsByRethrow() {
        Map<Callee, Set<Callee>> found = new HashMap<>();
        for (Rethrow rethrow : rethrows) {
            Set<Callee> own = found.computeIfAbsent(rethrow.place(), key -> new TreeSet<>());
            rethrow.held().list().forEach(place -> own.addAll(origins.getOrDefault(place.region, Set.of())));
        }
        Set<Callee> lost = origins.values().stream().flatMap(Set::stream).collect(Collectors.toSet());
        found.values().forEach(lost::removeAll);
        found.values().stream().filter(own -> !own.isEmpty()).forEach(own -> own.addAll(lost));
        return found;
    }
}
