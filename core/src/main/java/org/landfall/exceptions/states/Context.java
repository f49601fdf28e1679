package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.landfall.exceptions.CxxRuntime;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.Frame;
import org.landfall.exceptions.Prospect;
import org.landfall.exceptions.Prospects;
import org.landfall.exceptions.Site;
import org.landfall.exceptions.Summaries;
import org.landfall.exceptions.TypeSet;
import org.landfall.exceptions.TypeTable;
import org.landfall.exceptions.Unit;
import org.landfall.rtti.Type;

/** What all parts of one graph share: the solved exception flow, the rules, and the nodes. */
final class Context {
    final Summaries summaries;
    final Prospects prospects;
    final Rules rules;
    final Unwinder unwinder;
    final Callbacks callbacks;
    final TypeSet allTypes;
    final TypeSet forced;

    /** False for the baseline, in which a throw ends the program and nothing lands. */
    final boolean exceptions;

    final List<Node> nodes = new ArrayList<>();
    final List<Unit> units = new ArrayList<>();
    private final IdentityHashMap<Frame, Node> byFrame = new IdentityHashMap<>();

    Context(ExceptionFlow flow, Unit unit, boolean exceptions) {
        this.exceptions = exceptions;
        summaries = flow.possible().summaries();
        prospects = flow.possible().prospects();
        rules = new Rules(CxxRuntime.of(unit.image()), thrownWhere(flow.types(), Type::isUnknown));
        unwinder = new Unwinder(rules.runtime());
        callbacks = new Callbacks(flow);
        allTypes = flow.types().thrown();
        forced = thrownWhere(flow.types(), flow.types()::isForcedUnwind);
        units.add(unit);
    }

    private static TypeSet thrownWhere(TypeTable types, Predicate<Type> wanted) {
        return types.list(types.thrown()).stream()
                .filter(wanted)
                .map(type -> TypeSet.of(type.id()))
                .reduce(TypeSet.EMPTY, TypeSet::union);
    }

    Node node(Frame frame) {
        Node node = byFrame.get(frame);
        if (node == null) {
            if (!units.contains(frame.unit())) {
                units.add(frame.unit());
            }
            node = new Node(frame, nodes.size(), units.indexOf(frame.unit()));
            byFrame.put(frame, node);
            nodes.add(node);
        }
        return node;
    }

    List<Node> calleesInGraph(Site site) {
        List<Node> callees = new ArrayList<>(1);
        for (Frame frame : site.callees()) {
            Node callee = byFrame.get(frame);
            if (callee != null && callee.callers.contains(site)) {
                callees.add(callee);
            }
        }
        return callees;
    }

    /** The types that are unwound from the site: all but those for which the search fails on every known stack. */
    TypeSet unwound(Site site) {
        Prospect prospect = prospects.at(site);
        return allTypes.without(prospect.uncaught().without(prospect.found()));
    }

    /** The search from a site, over the callers that are in the graph. */
    Search search(Node node, Site site) {
        Search search = node.above.below(site, rules.runtime());
        return hasCallFrame(site) ? search : search.or(Search.offStack(allTypes));
    }

    private static boolean hasCallFrame(Site site) {
        return site.isTailCall()
                || site.frame().isJunction()
                || site.frame().function().partAt(site.address()) != null;
    }
}
