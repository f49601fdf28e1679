package org.landfall.exceptions;

import java.util.Arrays;

/** What the callers of each frame do with each type that leaves it: the fixpoint from roots downwards. */
public final class Prospects {
    private final TypeTable types;
    private final Summaries summaries;
    private final Prospect[] above;
    private final Worklist worklist;
    private final boolean exactOnly;

    Prospects(Graph graph, Frame[] calleesFirst, Summaries summaries, boolean exactOnly) {
        this.types = graph.types;
        this.summaries = summaries;
        this.exactOnly = exactOnly;
        above = new Prospect[graph.frames.size()];
        Arrays.setAll(above, id -> initial(graph.frames.get(id)));
        worklist = new Worklist(calleesFirst, true);
        worklist.run(this::visit);
    }

    public Prospect above(Frame frame) {
        return above[frame.id];
    }

    public Prospect at(Site site) {
        Prospect prospect = above[site.frame.id].below(site.fate, site.frame.unresolved);
        return lacksCallFrame(site) ? prospect.or(offStack()) : prospect;
    }

    /** The unwinder takes a frame that it cannot describe for the end of the stack. */
    boolean lacksCallFrame(Site site) {
        return !exactOnly && site.lacksCallFrame();
    }

    /** A forced unwind runs cleanups without a search, and ends its thread in good order. */
    private Prospect offStack() {
        TypeSet none = TypeSet.EMPTY;
        return new Prospect(types.thrown().without(types.forced), types.forced, none, none, none, none);
    }

    private Prospect initial(Frame frame) {
        boolean isRoot = frame.roots.stream().anyMatch(root -> !exactOnly || root != Root.UNCALLED);
        Prospect prospect = isRoot ? offStack() : Prospect.NOTHING;
        if (frame.mayCatch || frame.roots.stream().anyMatch(Root::mayCatch)) {
            TypeSet all = types.thrown();
            return prospect.or(new Prospect(TypeSet.EMPTY, all, TypeSet.EMPTY, TypeSet.EMPTY, all, TypeSet.EMPTY));
        }
        return prospect;
    }

    private void visit(Frame frame) {
        for (Site site : frame.sites) {
            if (site.callees.length > 0) {
                offer(site, at(site));
            }
        }
    }

    private void offer(Site site, Prospect prospect) {
        for (Frame callee : site.callees) {
            if (!above[callee.id].includes(prospect) && summaries.follows(site, callee)) {
                Prospect known = above[callee.id];
                above[callee.id] = prospect.includes(known) ? prospect : known.or(prospect);
                worklist.add(callee);
            }
        }
    }
}
