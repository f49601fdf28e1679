package org.landfall.exceptions.recognition;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.Effects;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.LandingPadClause;
import org.landfall.values.Interpretation;
import org.landfall.values.Point;

/** The functions that landing pads hand their exception to, once for each time that one does. */
final class PadCallees {
    /** Enough for a clear majority. */
    private static final int MAX_FUNCTIONS = 200;

    private PadCallees() {}

    static Stream<Long> ofCleanups(CodeProbe probe) {
        return of(probe, clause -> clause instanceof LandingPadClause.Cleanup);
    }

    static Stream<Long> ofHandlers(CodeProbe probe) {
        return of(probe, clause -> clause.selector() > 0);
    }

    private static Stream<Long> of(CodeProbe probe, Predicate<LandingPadClause> clauses) {
        List<Long> callees = new ArrayList<>();
        int sampled = 0;
        // The runtimes come last, and their pads are sure to be of the right language.
        for (int index = probe.program.functions().size() - 1; index >= 0; index--) {
            FunctionCfg function = probe.program.functions().get(index);
            CallSiteRecord row = function.guardedCallSites().stream()
                    .filter(each ->
                            function.blockAt(each.pad()) >= 0 && !each.clauses().isEmpty())
                    .filter(each -> clauses.test(each.clauses().get(0)))
                    .findFirst()
                    .orElse(null);
            if (row != null && sampled++ < MAX_FUNCTIONS) {
                addReceivers(probe, function, row, callees);
            }
        }
        return callees.stream();
    }

    private static void addReceivers(CodeProbe probe, FunctionCfg function, CallSiteRecord row, List<Long> callees) {
        Interpretation pad = probe.worker
                .interpreter()
                .pad(
                        function,
                        new Effects(probe.program.code(), function, probe.worker),
                        function.blockAt(row.pad()),
                        row.clauses().get(0).selector(),
                        Map.of(),
                        function::isOrdinary);
        for (int block : pad.blocks()) {
            Point point = function.onlyCallee(block) == 0 ? null : pad.at(block);
            if (point != null
                    && CodeProbe.alternatives(point.argument(0)).stream()
                            .anyMatch(term -> CodeProbe.isInitial(term, probe.abi.exceptionRegister()))) {
                callees.add(function.onlyCallee(block));
            }
        }
    }
}
