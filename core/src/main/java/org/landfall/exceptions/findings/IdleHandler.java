package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.exceptions.solve.Summaries;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.LandingPadClause;

/** A handler that no exception reaches, with the first of the pads that lead to it. */
public record IdleHandler(Frame frame, long pad, LandingPadClause clause) {
    /** Pads lead to one handler if they begin it in the same block for the same type, which is 0 for any. */
    private record Key(int block, long type) {}

    /** By function. */
    public static List<IdleHandler> in(ExceptionFlow flow, LoadedModule module) {
        List<IdleHandler> idle = new ArrayList<>();
        for (Frame frame : flow.frames(module)) {
            Map<Key, IdleHandler> handlers = handlersOf(frame);
            if (!handlers.isEmpty()) {
                frame.sites()
                        .forEach(site -> removeReached(site, flow.possible().summaries(), handlers));
                handlers.values().stream().distinct().forEach(idle::add);
            }
        }
        return idle;
    }

    private static Map<Key, IdleHandler> handlersOf(Frame frame) {
        Map<Key, IdleHandler> handlers = new LinkedHashMap<>();
        for (CallSiteRecord row : frame.function().guardedCallSites()) {
            for (LandingPadClause clause : row.clauses()) {
                if (isHandler(clause)) {
                    keys(frame.outcome(row.pad(), clause.selector()), clause)
                            .forEach(key -> handlers.putIfAbsent(key, new IdleHandler(frame, row.pad(), clause)));
                }
            }
        }
        return handlers;
    }

    private static void removeReached(Site site, Summaries summaries, Map<Key, IdleHandler> handlers) {
        for (PersonalityResult.Arm arm : site.decision().arms()) {
            if (isHandler(arm.clause())
                    && summaries.isLive(site)
                    && !summaries.emerging(site).intersect(arm.types()).isEmpty()) {
                keys(site.outcome(arm), arm.clause()).forEach(handlers::remove);
            }
        }
    }

    private static boolean isHandler(LandingPadClause clause) {
        return clause instanceof LandingPadClause.Catch || clause instanceof LandingPadClause.CatchAll;
    }

    private static List<Key> keys(PadOutcome outcome, LandingPadClause clause) {
        long type = clause instanceof LandingPadClause.Catch handler ? handler.type() : 0;
        List<Key> keys = new ArrayList<>();
        for (int block : outcome.catches()) {
            keys.add(new Key(block, type));
        }
        return keys;
    }
}
