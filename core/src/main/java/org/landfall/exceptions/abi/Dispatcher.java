package org.landfall.exceptions.abi;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.survey.Fragment;
import org.landfall.rtti.Match;
import org.landfall.rtti.MatchIndex;
import org.landfall.rtti.Type;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.LandingPadClause;

/** The personality routines, run for every thrown type at once over the exception tables of one module. */
public final class Dispatcher {
    private static final int LONG_CHAIN = 16;

    /** The thrown types that a clause surely takes, and those that it may take, the sure ones included. */
    private record Taken(TypeSet surely, TypeSet possibly) {}

    private record Chain(Personality personality, List<LandingPadClause> clauses) {}

    private final LoadedModule module;
    private final TypeTable types;
    private final TypeSet all;
    private final MatchIndex index;
    private final Map<Long, Personality> personalities;
    private final Map<Long, Taken> byHandler = new HashMap<>();
    private final Map<Chain, PersonalityResult> byChain = new HashMap<>();

    /** The rows of one table share the list of a chain, and a long one is slow to hash. */
    private final IdentityHashMap<List<LandingPadClause>, PersonalityResult> byLongChain = new IdentityHashMap<>();

    public final PersonalityResult passes;
    private final PersonalityResult terminates;

    public Dispatcher(LoadedModule module, TypeTable types) {
        this.module = module;
        this.types = types;
        all = types.thrown();
        index = new MatchIndex(types.list(all));
        personalities = Personality.of(module.program());
        passes = new PersonalityResult(List.of(), all, TypeSet.EMPTY);
        terminates = new PersonalityResult(List.of(), TypeSet.EMPTY, all);
    }

    /** The decision for an exception at {@code address} in {@code function}, whose table has {@code row} for it. */
    public PersonalityResult at(FunctionCfg function, long address, @Nullable CallSiteRecord row) {
        Fragment part = function.partAt(address);
        if (part == null || part.handlers() == null) {
            return passes;
        }
        Personality personality = personalities.getOrDefault(part.unwindInfo().personality(), Personality.CXX);
        if (row == null) {
            return unlisted(personality, part.hasDamagedHandlers());
        } else if (row.pad() == 0 || function.blockAt(row.pad()) < 0) {
            return passes;
        }
        Chain chain = new Chain(personality, row.clauses());
        if (row.clauses().size() < LONG_CHAIN) {
            return byChain.computeIfAbsent(chain, this::run);
        }
        return byLongChain.computeIfAbsent(row.clauses(), key -> run(chain));
    }

    private PersonalityResult unlisted(Personality personality, boolean damaged) {
        if (damaged || personality == Personality.FOREIGN) {
            return new PersonalityResult(List.of(), all, all);
        }
        return personality == Personality.C ? passes : terminates;
    }

    private PersonalityResult run(Chain chain) {
        List<PersonalityResult.Arm> arms = new ArrayList<>();
        TypeSet left = all;
        LandingPadClause cleanup = chain.personality() == Personality.C ? new LandingPadClause.Cleanup() : null;
        for (LandingPadClause clause :
                chain.personality() == Personality.C ? List.<LandingPadClause>of() : distinct(chain.clauses())) {
            if (clause instanceof LandingPadClause.Cleanup) {
                cleanup = clause;
                continue;
            }
            Taken taken = taken(clause, chain.personality());
            TypeSet landing = left.intersect(taken.possibly());
            if (!landing.isEmpty()) {
                arms.add(new PersonalityResult.Arm(
                        clause, chain.personality() == Personality.RUST ? 0 : clause.selector(), landing));
            }
            left = left.without(taken.surely());
        }
        if (cleanup != null && !left.isEmpty()) {
            arms.add(new PersonalityResult.Arm(cleanup, 0, left));
        }
        return new PersonalityResult(arms, cleanup == null ? left : TypeSet.EMPTY, TypeSet.EMPTY);
    }

    /** Nested try blocks may name one type twice; the outer clause then never applies. */
    private static List<LandingPadClause> distinct(List<LandingPadClause> clauses) {
        return clauses.stream().distinct().toList();
    }

    private Taken taken(LandingPadClause clause, Personality personality) {
        if (personality == Personality.FOREIGN) {
            return new Taken(TypeSet.EMPTY, all);
        } else if (clause instanceof LandingPadClause.Catch handler) {
            return byHandler.computeIfAbsent(handler.type(), this::matching);
        } else if (clause instanceof LandingPadClause.Specification specification) {
            return violating(specification);
        }
        return new Taken(all, all);
    }

    /** A forced unwind has no type to check, so it violates only an empty specification, and only in libstdc++. */
    private Taken violating(LandingPadClause.Specification specification) {
        boolean stopsForced = specification.allowed().isEmpty() && module.cxxRuntime() == CxxRuntime.LIBSTDCXX;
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
        Type handler = types.at(module, descriptor);
        BitSet surely = new BitSet();
        BitSet possibly = new BitSet();
        for (Type thrown : index.candidates(handler)) {
            Match match = module.catches(handler, thrown);
            surely.set(thrown.id(), match == Match.YES);
            possibly.set(thrown.id(), match != Match.NO);
        }
        return new Taken(TypeSet.of(surely), TypeSet.of(possibly));
    }
}
