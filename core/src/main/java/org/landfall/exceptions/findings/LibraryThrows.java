package org.landfall.exceptions.findings;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;

/**
 * The calls through which the standard library's exceptions enter the program's own code. One throw of the library
 * serves all its callers, and each of those is a thing to fix.
 */
final class LibraryThrows {
    private final IdentityHashMap<Site, List<Step>> entries = new IdentityHashMap<>();

    LibraryThrows(FlowView view, List<Frame> frames) {
        Predicate<Site> isOwn = site -> view.library.isOwn(site.frame());
        UpwardWalk walk = new UpwardWalk(view, isOwn, true);
        for (Frame frame : view.summaries.decidesConditions() ? frames : List.<Frame>of()) {
            for (Site site : view.library.holds(frame) ? frame.sites() : List.<Site>of()) {
                view.passages(site).stream()
                        .filter(passage -> view.startsInLibrary(site, passage))
                        .forEach(passage -> walk.startAt(site, passage));
            }
        }
        walk.run(step -> {
            if (isOwn.test(step.trail().site)) {
                entries.computeIfAbsent(step.trail().site, key -> new ArrayList<>())
                        .add(step);
            }
        });
    }

    /** For a step of a downward search: the steps that go on from it to a throw of the library. */
    List<Step> below(Step step) {
        List<Step> all = entries.get(step.trail().site);
        return all == null
                ? List.of()
                : all.stream()
                        .filter(entry ->
                                entry.exit() == step.exit() && entry.types().overlaps(step.types()))
                        .map(entry -> new Step(
                                step.trail().downTo(entry.trail()),
                                step.exit(),
                                entry.types().intersect(step.types())))
                        .toList();
    }
}
