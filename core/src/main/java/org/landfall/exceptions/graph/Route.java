package org.landfall.exceptions.graph;

import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayDeque;
import java.util.Deque;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.pads.PadOutcome;

/** Carries types through one frame: from a site into its pad, and from each resume into that call's own table row. */
public abstract class Route {
    private record Step(Site site, TypeSet types) {}

    /** The types enter the pad of {@code site}; returns those that its code is to be followed for. */
    protected abstract TypeSet lands(Site site, PersonalityResult.Arm arm, TypeSet types, PadOutcome outcome);

    /** The types unwind out of the frame. */
    protected void leaves(TypeSet types) {}

    /** The types end the program at {@code site}, in the personality routine or in the pad. */
    protected void terminates(Site site, TypeSet types) {}

    public final void follow(Site start, TypeSet types) {
        if (start.decision().arms().isEmpty()) {
            withoutPad(start, types);
            return;
        }
        Int2ObjectMap<TypeSet> resumed = new Int2ObjectArrayMap<>(2);
        Deque<Step> pending = new ArrayDeque<>(2);
        for (Step step = new Step(start, types); step != null; step = pending.poll()) {
            withoutPad(step.site(), step.types());
            for (PersonalityResult.Arm arm : step.site().decision().arms()) {
                TypeSet landing = step.types().intersect(arm.types());
                if (!landing.isEmpty()) {
                    throughPad(step.site(), arm, landing, resumed, pending);
                }
            }
        }
    }

    private void withoutPad(Site site, TypeSet types) {
        TypeSet passing = types.intersect(site.decision().passes());
        if (!passing.isEmpty()) {
            leaves(passing);
        }
        TypeSet ending = types.intersect(site.decision().terminates());
        if (!ending.isEmpty()) {
            terminates(site, ending);
        }
    }

    private void throughPad(
            Site site, PersonalityResult.Arm arm, TypeSet types, Int2ObjectMap<TypeSet> resumed, Deque<Step> pending) {
        PadOutcome outcome = site.outcome(arm);
        TypeSet followed = lands(site, arm, types, outcome);
        if (followed.isEmpty()) {
            return;
        } else if (outcome.terminates()) {
            terminates(site, followed);
        } else if (outcome.absorbs() && arm.isCleanup()) {
            // A cleanup cannot end an exception: the code has left through a call that we did not recognise.
            leaves(followed);
        }
        for (int block : outcome.resumes()) {
            Site resume = site.frame().siteAt(block);
            TypeSet before = resumed.getOrDefault(block, TypeSet.EMPTY);
            if (resume != null && !before.containsAll(followed)) {
                resumed.put(block, before.union(followed));
                pending.add(new Step(resume, followed));
            }
        }
    }
}
