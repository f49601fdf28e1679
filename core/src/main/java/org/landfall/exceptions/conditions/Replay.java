package org.landfall.exceptions.conditions;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.conditions.Guard.Demand;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.symbolic.Atom;
import org.landfall.rtti.Type;

/** What the conditions say of one path, from the throw up to where the exception ends. */
public enum Replay {
    OPEN,
    RULED_OUT,
    /**
     * A string refuses a position that the program has kept count of, in a loop or a field. That usually rests on an
     * invariant, which no test on the path shows.
     */
    COUNTED_POSITION;

    public static Replay of(Conditions conditions, List<Site> path, Type type) {
        Site source = path.get(0);
        if (!conditions.isTracked(source, type)) {
            return OPEN;
        }
        Guard guard = conditions.start(source, type);
        List<Atom> failures = List.of();
        for (int index = 1; guard != null && index <= path.size(); index++) {
            failures = guard.demand() instanceof Demand.Unchecked unchecked ? unchecked.failures() : failures;
            guard = index < path.size() ? next(conditions, path.get(index - 1), path.get(index), guard, type) : guard;
        }
        if (guard == null || !conditions.mayHold(path.get(path.size() - 1).frame(), guard)) {
            return RULED_OUT;
        }
        return !failures.isEmpty() && failures.stream().allMatch(Checks::isCounted) && isOfString(source)
                ? COUNTED_POSITION
                : OPEN;
    }

    private static @Nullable Guard next(Conditions conditions, Site from, Site to, Guard guard, Type type) {
        if (to.kind() == Site.Kind.RETHROW) {
            return conditions.start(to, type);
        }
        boolean isDirect = Stream.of(to.callees()).anyMatch(from.frame()::equals);
        return conditions.cross(
                to, isDirect ? guard : guard.weakest(), from.frame().module());
    }

    private static boolean isOfString(Site source) {
        return ThrowLiterals.passedAt(source).stream()
                .anyMatch(text -> text.startsWith("basic_string") && !text.contains("::at"));
    }
}
