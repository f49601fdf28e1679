package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.Summaries;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.exceptions.solve.UnwindOutcomes;

/** What all parts of one graph share: the solved exception flow, the rules, and the nodes. */
final class Context {
    final Summaries summaries;
    final UnwindOutcomes outcomes;
    final Rules rules;
    final Unwinder unwinder;
    final Callbacks callbacks;
    final TypeSet allTypes;
    final TypeSet forced;

    /** False for the baseline, in which a throw ends the program and nothing lands. */
    final boolean exceptions;

    final List<FrameNode> nodes = new ArrayList<>();
    final List<LoadedModule> modules = new ArrayList<>();
    private final IdentityHashMap<Frame, FrameNode> byFrame = new IdentityHashMap<>();

    Context(ExceptionFlow flow, LoadedModule module, boolean exceptions, Tier tier) {
        this.exceptions = exceptions;
        summaries = flow.solution(tier).summaries();
        outcomes = flow.solution(tier).outcomes();
        rules = new Rules(module.cxxRuntime(), flow.types().unknown);
        unwinder = new Unwinder(rules.runtime());
        callbacks = new Callbacks(flow);
        allTypes = flow.types().thrown();
        forced = allTypes.intersect(flow.types().forced);
        modules.add(module);
    }

    FrameNode node(Frame frame) {
        FrameNode node = byFrame.get(frame);
        if (node == null) {
            if (!modules.contains(frame.module())) {
                modules.add(frame.module());
            }
            node = new FrameNode(frame, nodes.size(), modules.indexOf(frame.module()));
            byFrame.put(frame, node);
            nodes.add(node);
        }
        return node;
    }

    List<Frame> calleesOf(Site site) {
        List<Frame> listed = List.of(site.callees(summaries.tier()));
        return summaries.tier() == Tier.CERTAIN
                ? listed.stream().filter(site::surelyCalls).toList()
                : listed;
    }

    List<FrameNode> calleesInGraph(Site site) {
        List<FrameNode> callees = new ArrayList<>(1);
        for (Frame frame : calleesOf(site)) {
            FrameNode callee = byFrame.get(frame);
            if (callee != null && callee.callers.contains(site)) {
                callees.add(callee);
            }
        }
        return callees;
    }

    /** The types that are unwound from the site: all but those for which the search fails on every known stack. */
    TypeSet unwound(Site site) {
        UnwindOutcome outcome = outcomes.at(site);
        return allTypes.without(outcome.uncaught().union(outcome.aborted()).without(outcome.found()));
    }

    /** The search from a site, over the callers that are in the graph. */
    UnwindOutcome search(FrameNode node, Site site) {
        UnwindOutcome outcome = node.above.below(site);
        return site.lacksCallFrame() ? outcome.or(offStack(allTypes)) : outcome;
    }

    static UnwindOutcome offStack(TypeSet types) {
        return UnwindOutcome.atTop(types, TypeSet.EMPTY, TypeSet.EMPTY);
    }
}
