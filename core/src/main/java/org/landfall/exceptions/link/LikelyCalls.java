package org.landfall.exceptions.link;

import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.survey.Fragment;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Site;
import org.landfall.support.Lazy;
import org.landfall.support.Worklist;
import org.landfall.unwind.CallSiteRecord;

/** Decides which of the likely targets of a module's calls are also likely to send exceptions back through them. */
final class LikelyCalls {
    /** One caller may be {@code noexcept} itself. So many have been told that the callee is. */
    private static final int TRUSTING_CALLERS = 3;
    /** Most members of a larger set of mere guesses are wrong, and each would open a way for its exceptions. */
    private static final int MAX_GUESSES = 8;

    private final LoadedModule module;
    private final Lazy<Set<Long>> cannotThrow = new Lazy<>(this::findNothrowFunctions);

    LikelyCalls(LoadedModule module) {
        this.module = module;
    }

    /** Null if there are none. Where the compiler expects no exception, a guess that throws is probably wrong. */
    @Nullable
    LikelyTargets at(Site site) {
        FunctionCfg function = site.frame().function();
        LikelyTargets likely = module.targets().likelyAt(function, site.block());
        if (likely == null
                || (function.isOpen(site.block()) && cannotThrow.get().contains(function.entry()))) {
            return null;
        }
        boolean isWild = !likely.isOfOneType() && likely.own().size() > MAX_GUESSES;
        return isWild || mustNotThrow(site) ? likely.onlyTraced() : likely;
    }

    private static boolean mustNotThrow(Site site) {
        CallSiteRecord row = site.row();
        if (row == null) {
            Fragment part = site.frame().function().partAt(site.address());
            return !site.isTailCall() && part != null && part.handlers() != null;
        }
        return row.pad() != 0
                && row.clauses().size() == 1
                && site.frame()
                        .outcome(row.pad(), row.clauses().get(0).selector())
                        .terminates();
    }

    /**
     * GCC leaves a call that cannot throw out of the caller's table. If the callee has no table of its own to stop an
     * exception with, the same is then known of its own calls.
     */
    private Set<Long> findNothrowFunctions() {
        Map<Long, Integer> callers = new TreeMap<>();
        for (FunctionCfg function : module.program().functions()) {
            if (!function.guardedCallSites().isEmpty()) {
                callees(
                                function,
                                block -> function.flow(block).isCall()
                                        && function.callSite(block) == null
                                        && hasTable(function.partAt(function.last(block))))
                        .forEach(callee -> callers.merge(callee, 1, Integer::sum));
            }
        }
        callers.entrySet().removeIf(each -> each.getValue() < TRUSTING_CALLERS || !isBare(each.getKey()));
        return new HashSet<>(Worklist.reach(
                callers.keySet(),
                (entry, next) -> callees(Objects.requireNonNull(module.program().functionAt(entry)), block -> true)
                        .filter(this::isBare)
                        .forEach(next)));
    }

    private static Stream<Long> callees(FunctionCfg function, IntPredicate wanted) {
        return IntStream.range(0, function.blockCount())
                .filter(block -> function.calleeCount(block) == 1 && wanted.test(block))
                .mapToObj(function::onlyCallee)
                .distinct();
    }

    private boolean isBare(long entry) {
        FunctionCfg function = module.program().functionAt(entry);
        return function != null
                && function.parts().stream().noneMatch(LikelyCalls::hasTable)
                && module.program().returns(entry);
    }

    private static boolean hasTable(@Nullable Fragment part) {
        return part != null && part.handlers() != null;
    }
}
