package org.landfall.exceptions;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.cfg.Fragment;
import org.landfall.rtti.Match;
import org.landfall.rtti.MatchIndex;
import org.landfall.rtti.Matching;
import org.landfall.rtti.Type;
import org.landfall.unwind.CallSite;
import org.landfall.unwind.Clause;
import org.landfall.unwind.Lsda;

/** The personality routines, run for every thrown type at once over the exception tables of one unit. */
final class Dispatcher {
    private static final int LONG_CHAIN = 16;

    /** The thrown types that a clause surely takes, and those that it may take, the sure ones included. */
    private record Taken(TypeSet surely, TypeSet possibly) {}

    private record Chain(Personality personality, List<Clause> clauses) {}

    private final Unit unit;
    private final TypeTable types;
    private final TypeSet all;
    private final MatchIndex index;
    private final Map<Long, Personality> personalities;
    private final Map<Long, Taken> byHandler = new HashMap<>();
    private final Map<Chain, Dispatch> byChain = new HashMap<>();

    /** The rows of one table share the list of a chain, and a long one is slow to hash. */
    private final IdentityHashMap<List<Clause>, Dispatch> byLongChain = new IdentityHashMap<>();

    final Dispatch passes;
    private final Dispatch terminates;

    Dispatcher(Unit unit, TypeTable types) {
        this.unit = unit;
        this.types = types;
        all = types.thrown();
        index = new MatchIndex(types.list(all));
        personalities = Personality.of(unit.program());
        passes = new Dispatch(List.of(), all, TypeSet.EMPTY);
        terminates = new Dispatch(List.of(), TypeSet.EMPTY, all);
    }

    Dispatch at(Site site) {
        Fragment part = site.tail ? null : site.frame.function().partAt(site.address);
        Lsda lsda = part == null ? null : part.lsda();
        if (part == null || lsda == null) {
            return passes;
        }
        Personality personality = personalities.getOrDefault(part.frame().personality(), Personality.CXX);
        CallSite row = site.row;
        if (row == null) {
            return unlisted(personality, lsda);
        } else if (row.pad() == 0 || site.frame.function().blockAt(row.pad()) < 0) {
            return passes;
        }
        Chain chain = new Chain(personality, row.clauses());
        if (row.clauses().size() < LONG_CHAIN) {
            return byChain.computeIfAbsent(chain, this::run);
        }
        return byLongChain.computeIfAbsent(row.clauses(), key -> run(chain));
    }

    private Dispatch unlisted(Personality personality, Lsda lsda) {
        if (lsda.damaged() || personality == Personality.FOREIGN) {
            return new Dispatch(List.of(), all, all);
        }
        return personality == Personality.C ? passes : terminates;
    }

    private Dispatch run(Chain chain) {
        List<Dispatch.Arm> arms = new ArrayList<>();
        TypeSet left = all;
        Clause cleanup = chain.personality() == Personality.C ? new Clause.Cleanup() : null;
        for (Clause clause : chain.personality() == Personality.C ? List.<Clause>of() : distinct(chain.clauses())) {
            if (clause instanceof Clause.Cleanup) {
                cleanup = clause;
                continue;
            }
            Taken taken = taken(clause, chain.personality());
            TypeSet landing = left.intersect(taken.possibly());
            if (!landing.isEmpty()) {
                arms.add(new Dispatch.Arm(
                        clause, chain.personality() == Personality.RUST ? 0 : clause.selector(), landing));
            }
            left = left.without(taken.surely());
        }
        if (cleanup != null && !left.isEmpty()) {
            arms.add(new Dispatch.Arm(cleanup, 0, left));
        }
        return new Dispatch(arms, cleanup == null ? left : TypeSet.EMPTY, TypeSet.EMPTY);
    }

    /** Nested try blocks may name one type twice; the outer clause then never applies. */
    private static List<Clause> distinct(List<Clause> clauses) {
        return clauses.stream().distinct().toList();
    }

    private Taken taken(Clause clause, Personality personality) {
        if (personality == Personality.FOREIGN) {
            return new Taken(TypeSet.EMPTY, all);
        } else if (clause instanceof Clause.Catch handler) {
            return byHandler.computeIfAbsent(handler.type(), this::matching);
        } else if (clause instanceof Clause.Specification specification) {
            return violating(specification);
        }
        return new Taken(all, all);
    }

    /** A forced unwind has no type to check, so it violates only an empty specification, and only in libstdc++. */
    private Taken violating(Clause.Specification specification) {
        boolean stopsForced = specification.allowed().isEmpty() && CxxRuntime.of(unit.image()) == CxxRuntime.LIBSTDCXX;
        TypeSet surelyAllowed = stopsForced ? TypeSet.EMPTY : types.forced;
        TypeSet possiblyAllowed = surelyAllowed;
        for (long allowed : specification.allowed()) {
            Taken taken = byHandler.computeIfAbsent(allowed, this::matching);
            surelyAllowed = surelyAllowed.union(taken.surely());
            possiblyAllowed = possiblyAllowed.union(taken.possibly());
        }
        return new Taken(all.without(possiblyAllowed), all.without(surelyAllowed));
    }

    private Taken matching(long descriptor) {
        Type handler = types.at(unit, descriptor);
        BitSet surely = new BitSet();
        BitSet possibly = new BitSet();
        for (Type thrown : index.candidates(handler)) {
            Match match = Matching.catches(handler, thrown);
            surely.set(thrown.id(), match == Match.YES);
            possibly.set(thrown.id(), match != Match.NO);
        }
        return new Taken(TypeSet.of(surely), TypeSet.of(possibly));
    }
}
