package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntPredicate;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.runtime.Role;

/** Joins each {@code throw;} to the calls that its handler guards, so that a path can start at the first throw. */
final class Rethrows {
    /** {@code types} that come out of {@code guarded} are caught, and {@code rethrow} may throw them again. */
    record Link(Site guarded, Site rethrow, TypeSet types) {}

    private final IdentityHashMap<Site, List<Link>> byGuarded = new IdentityHashMap<>();
    private final IdentityHashMap<Site, List<Link>> byRethrow = new IdentityHashMap<>();

    Rethrows(List<Frame> frames) {
        for (Frame frame : frames) {
            List<Site> rethrows = frame.sites().stream()
                    .filter(site -> site.kind() == Site.Kind.RETHROW)
                    .toList();
            if (!rethrows.isEmpty() && !frame.isJunction()) {
                link(frame, rethrows);
            }
        }
    }

    List<Link> from(Site guarded) {
        return guarded.decision().arms().isEmpty() ? List.of() : byGuarded.getOrDefault(guarded, List.of());
    }

    List<Link> into(Site rethrow) {
        return rethrow.kind() == Site.Kind.RETHROW ? byRethrow.getOrDefault(rethrow, List.of()) : List.of();
    }

    private void link(Frame frame, List<Site> rethrows) {
        IdentityHashMap<PadOutcome, BitSet> bodies = new IdentityHashMap<>();
        for (Site site : frame.sites()) {
            for (PersonalityResult.Arm arm : site.decision().arms()) {
                if (site.kind() != Site.Kind.RESUME && !arm.isCleanup()) {
                    BitSet body = bodies.computeIfAbsent(site.outcome(arm), outcome -> body(frame, outcome));
                    rethrows.stream()
                            .filter(rethrow -> body.get(rethrow.block()))
                            .forEach(rethrow -> add(new Link(site, rethrow, arm.types())));
                }
            }
        }
    }

    private void add(Link link) {
        byGuarded.computeIfAbsent(link.guarded(), key -> new ArrayList<>()).add(link);
        byRethrow.computeIfAbsent(link.rethrow(), key -> new ArrayList<>()).add(link);
    }

    /** The blocks that run while the handler is open. */
    private static BitSet body(Frame frame, PadOutcome outcome) {
        FunctionCfg function = frame.function();
        BitSet body = new BitSet();
        IntPredicate staysOpen = block -> frame.module().models().roleAt(function.onlyCallee(block)) != Role.END_CATCH;
        Arrays.stream(outcome.handler().continuations())
                .filter(staysOpen)
                .forEach(start -> function.reach(
                        start, edge -> function.isOrdinary(edge) && staysOpen.test(function.edgeTarget(edge)), body));
        Arrays.stream(outcome.handler().blocks()).forEach(body::set);
        return body;
    }
}
