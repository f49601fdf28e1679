package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.landfall.cfg.Fragment;
import org.landfall.exceptions.Dispatch;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.Frame;
import org.landfall.exceptions.PadOutcome;
import org.landfall.exceptions.Site;
import org.landfall.exceptions.Summaries;
import org.landfall.exceptions.Unit;
import org.landfall.unwind.CallSite;
import org.landfall.unwind.Clause;
import org.landfall.unwind.Lsda;

/** A handler that no exception reaches, with the first of the pads that lead to it. */
public record IdleHandler(Frame frame, long pad, Clause clause) {
    /** Pads lead to one handler if they begin it in the same block for the same type, which is 0 for any. */
    private record Key(int block, long type) {}

    /** By function. */
    public static List<IdleHandler> in(ExceptionFlow flow, Unit unit) {
        List<IdleHandler> idle = new ArrayList<>();
        for (Frame frame : flow.frames(unit)) {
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
        for (Fragment part : frame.function().parts()) {
            Lsda lsda = part.lsda();
            for (CallSite row : lsda == null ? List.<CallSite>of() : lsda.callSites()) {
                for (Clause clause : row.clauses()) {
                    if (row.pad() != 0 && isHandler(clause)) {
                        keys(frame.outcome(row.pad(), clause.selector()), clause)
                                .forEach(key -> handlers.putIfAbsent(key, new IdleHandler(frame, row.pad(), clause)));
                    }
                }
            }
        }
        return handlers;
    }

    private static void removeReached(Site site, Summaries summaries, Map<Key, IdleHandler> handlers) {
        for (Dispatch.Arm arm : site.dispatch().arms()) {
            if (isHandler(arm.clause())
                    && summaries.isLive(site)
                    && !summaries.emerging(site).intersect(arm.types()).isEmpty()) {
                keys(site.outcome(arm), arm.clause()).forEach(handlers::remove);
            }
        }
    }

    private static boolean isHandler(Clause clause) {
        return clause instanceof Clause.Catch || clause instanceof Clause.CatchAll;
    }

    private static List<Key> keys(PadOutcome outcome, Clause clause) {
        long type = clause instanceof Clause.Catch handler ? handler.type() : 0;
        List<Key> keys = new ArrayList<>();
        for (int block : outcome.catches()) {
            keys.add(new Key(block, type));
        }
        return keys;
    }
}
