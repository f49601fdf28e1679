package org.landfall.exceptions.symbolic;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.landfall.values.Folding;
import org.landfall.values.Spans;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/**
 * What holds on the way to a point: one of a few cases, each a conjunction of atoms, oldest first. Where there would be
 * more, atoms are dropped, which only weakens it. Immutable.
 */
public record PathCondition(List<List<Atom>> cases) {
    public static final PathCondition TRUE = new PathCondition(List.of(List.of()));
    public static final PathCondition FALSE = new PathCondition(List.of());

    private static final int MAX_CASES = 4;
    private static final int MAX_ATOMS = 16;

    /** How many choices deep a tested value is split. */
    private static final int MAX_SPLITS = 6;

    public boolean isFalse() {
        return cases.isEmpty();
    }

    /** This, and that the one-bit {@code condition} is {@code truth}. */
    public PathCondition assuming(Term condition, boolean truth) {
        return assuming(condition, truth, MAX_SPLITS);
    }

    private PathCondition assuming(Term condition, boolean truth, int splits) {
        if (condition.isWithConstant(Kind.XOR)) {
            return assuming(condition.left(), !truth, splits);
        }
        Atom atom = Atom.of(condition, truth);
        if (Atom.isLogical(condition) && atom.subject.equals(condition)) {
            PathCondition first = assuming(condition.left(), truth, splits);
            return condition.is(Kind.AND) == truth
                    ? first.assuming(condition.right(), truth, splits)
                    : first.or(assuming(condition.right(), truth, splits));
        }
        return (splits > 0 && !atom.isInvariant() ? split(atom, splits) : this).and(atom);
    }

    /** A flag that branches have set says as much as those branches did. */
    private PathCondition split(Atom atom, int splits) {
        List<Term> leaves = atom.condition.leaves();
        Term chosen = leaves.size() == 1 ? leaves.get(0) : Terms.ZERO;
        Term chooser = chosen.condition();
        if (chooser == null || !(chosen.left().isInvariant() || chosen.right().isInvariant())) {
            return this;
        }
        PathCondition either = FALSE;
        for (boolean taken : List.of(true, false)) {
            Term value = taken ? chosen.left() : chosen.right();
            Term condition = Folding.outsideLoads(atom.condition, part -> part.equals(chosen) ? value : part);
            either = either.or(assuming(chooser, taken, splits - 1).assuming(condition, atom.truth, splits - 1));
        }
        return either;
    }

    public PathCondition and(Atom atom) {
        if (atom.isTrue()) {
            return this;
        }
        List<List<Atom>> possible = new ArrayList<>(cases.size());
        for (List<Atom> atoms : cases) {
            Spans known = knownIn(atoms, atom);
            Spans left = known.intersect(atom.allowed);
            if (!left.equals(Spans.NONE)) {
                possible.add(left.equals(known) ? atoms : appended(atoms, atom));
            }
        }
        return new PathCondition(possible);
    }

    boolean excludes(Atom atom) {
        for (List<Atom> atoms : cases) {
            if (!knownIn(atoms, atom).intersect(atom.allowed).equals(Spans.NONE)) {
                return false;
            }
        }
        return true;
    }

    private static Spans knownIn(List<Atom> atoms, Atom about) {
        Spans known = about.domain();
        for (Atom atom : atoms) {
            Spans allowed = about.inOwnTerms(atom);
            known = allowed == null ? known : known.intersect(allowed);
        }
        return known;
    }

    private static List<Atom> appended(List<Atom> atoms, Atom atom) {
        List<Atom> longer = new ArrayList<>(atoms.size() + 1);
        longer.addAll(atoms);
        if (longer.size() == MAX_ATOMS) {
            longer.remove(leastUseful(longer));
        }
        longer.add(atom);
        return longer;
    }

    /** The oldest of the most involved, since callers decide flags and little else. */
    public static int leastUseful(List<Atom> atoms) {
        int worst = 0;
        for (int index = 1; index < atoms.size(); index++) {
            worst = cost(atoms.get(index)) > cost(atoms.get(worst)) ? index : worst;
        }
        return worst;
    }

    private static int cost(Atom atom) {
        return atom.isInvariant() ? atom.subject.depth() + (atom.other == null ? 0 : 2) : Integer.MAX_VALUE;
    }

    public PathCondition or(PathCondition other) {
        if (other.isFalse() || equals(other)) {
            return this;
        }
        List<List<Atom>> all = new ArrayList<>(cases);
        other.cases.forEach(atoms -> add(all, atoms));
        while (all.size() > MAX_CASES) {
            add(all, takeMostAlike(all));
        }
        return new PathCondition(all);
    }

    private static void add(List<List<Atom>> all, List<Atom> added) {
        for (int index = 0; index < all.size(); index++) {
            if (mergeFreely(all.get(index), added)) {
                add(all, common(all.remove(index), added));
                return;
            }
        }
        all.add(added);
    }

    /** Whether what two cases have in common says all that they do about the function's arguments. */
    private static boolean mergeFreely(List<Atom> left, List<Atom> right) {
        int shared = sharedPrefix(left, right);
        List<Atom> onlyLeft = invariantsOnlyIn(left, right, shared);
        List<Atom> onlyRight = onlyLeft.isEmpty() ? List.of() : invariantsOnlyIn(right, left, shared);
        return onlyRight.isEmpty()
                || (onlyLeft.size() == 1
                        && onlyRight.size() == 1
                        && onlyLeft.get(0).negates(onlyRight.get(0)));
    }

    /** Two ways to a point have the atoms from before they parted in common. */
    static int sharedPrefix(List<Atom> left, List<Atom> right) {
        int shared = 0;
        while (shared < Math.min(left.size(), right.size()) && left.get(shared).equals(right.get(shared))) {
            shared++;
        }
        return shared;
    }

    /** The first two, from {@code start} on. */
    private static List<Atom> invariantsOnlyIn(List<Atom> atoms, List<Atom> others, int start) {
        List<Atom> own = new ArrayList<>(2);
        for (int index = start; index < atoms.size() && own.size() < 2; index++) {
            if (atoms.get(index).isInvariant() && others.lastIndexOf(atoms.get(index)) < 0) {
                own.add(atoms.get(index));
            }
        }
        return own;
    }

    private static List<Atom> takeMostAlike(List<List<Atom>> all) {
        List<Atom> last = all.remove(all.size() - 1);
        List<Atom> nearest = Collections.max(
                all, Comparator.comparingInt(each -> common(each, last).size()));
        all.remove(nearest);
        return common(nearest, last);
    }

    private static List<Atom> common(List<Atom> left, List<Atom> right) {
        List<Atom> shared = new ArrayList<>(left);
        shared.subList(sharedPrefix(left, right), shared.size()).retainAll(right);
        return shared;
    }

    /** The atoms of every case. */
    public List<Atom> common() {
        return cases.stream().reduce(PathCondition::common).orElse(List.of());
    }

    /** Whether each case has all the invariant atoms of some case of {@code other}. */
    public boolean implies(PathCondition other) {
        return cases.stream()
                .allMatch(mine -> other.cases.stream()
                        .anyMatch(theirs -> invariantsOnlyIn(theirs, mine, sharedPrefix(theirs, mine))
                                .isEmpty()));
    }

    /** With some atoms of each case. */
    public PathCondition keeping(UnaryOperator<List<Atom>> choice) {
        List<List<Atom>> all = new ArrayList<>(cases.size());
        cases.forEach(atoms -> add(all, choice.apply(atoms)));
        return new PathCondition(all);
    }

    /** This, and {@code other} with each of its conditions restated. */
    public PathCondition and(PathCondition other, UnaryOperator<Term> restated) {
        PathCondition either = FALSE;
        for (List<Atom> atoms : other.cases) {
            PathCondition both = this;
            for (int index = 0; index < atoms.size() && !both.isFalse(); index++) {
                both = both.assuming(restated.apply(atoms.get(index).condition), atoms.get(index).truth);
            }
            either = either.or(both);
        }
        return either;
    }
}
