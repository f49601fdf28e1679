package org.landfall.cfg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.Range;
import org.landfall.elf.Sorted;

/** The code that belongs to one function, as far as it has been explored. Decides which jumps leave it. */
final class Territory {
    private final Knowledge knowledge;
    private final Survey survey;
    private final long entry;
    private final Toolbox tools;

    /** The function's own fragments; the first holds the entry, if that has a call frame. */
    final List<Fragment> owned = new ArrayList<>(2);

    /** Those, and the fragments of other functions that hand-written code jumps into the middle of. */
    final List<Fragment> visited = new ArrayList<>(2);

    Territory(Knowledge knowledge, long entry, Toolbox tools) {
        this.knowledge = knowledge;
        this.survey = knowledge.code.survey();
        this.entry = entry;
        this.tools = tools;
        Fragment home = survey.fragmentAt(entry);
        if (home != null) {
            own(home);
        }
    }

    void own(Fragment fragment) {
        if (!owned.contains(fragment)) {
            owned.add(fragment);
        }
        visit(fragment);
    }

    private void visit(Fragment fragment) {
        if (!visited.contains(fragment)) {
            visited.add(fragment);
        }
    }

    @Nullable
    Fragment fragmentAt(long address) {
        for (int index = 0; index < Math.min(2, visited.size()); index++) {
            if (visited.get(index).range().contains(address)) {
                return visited.get(index);
            }
        }
        return survey.fragmentAt(address);
    }

    /** Whether a direct jump from {@code site} to {@code target} stays in the function, which grows if need be. */
    boolean admits(long site, long target) {
        Fragment fragment = fragmentAt(target);
        if (target == entry) {
            return true;
        } else if (fragment == null) {
            return knowledge.code.image().isCode(target)
                    && !knowledge.entries.contains(target)
                    && !knowledge.code.image().layout().stubs().contains(target)
                    && knowledge.code.trampolines.at(target, tools) instanceof Trampoline.None;
        } else if (target != fragment.start() && knowledge.entries.contains(target)) {
            return false;
        } else if (owned.contains(fragment)) {
            return target != fragment.start() || !knowledge.entries.isCertain(target);
        }
        boolean joins = target == fragment.start()
                ? knowledge.parts.joins(fragment, owned, site, tools)
                : knowledge.parts.canBeClaimed(fragment);
        if (joins) {
            own(fragment);
        } else if (target != fragment.start()) {
            visit(fragment);
        }
        return joins || target != fragment.start();
    }

    /** Takes in the fragment of a pad or a case, which is part of the function unless it is surely another. */
    void enter(long address) {
        Fragment fragment = fragmentAt(address);
        if (fragment != null && !visited.contains(fragment)) {
            if (knowledge.entries.isCertain(fragment.start())) {
                visit(fragment);
            } else {
                own(fragment);
            }
        }
    }

    /** Whether a jump table may lead to {@code address}. */
    boolean mayHoldCase(long address) {
        Fragment fragment = fragmentAt(address);
        if (fragment == null) {
            return isNearby(address) && !knowledge.entries.contains(address);
        }
        boolean ours = visited.contains(fragment) || knowledge.parts.mayHoldCases(fragment, owned);
        return ours && fragment.startsInstruction(address) && !knowledge.entries.isCertain(address);
    }

    /** Without call frames, a function reaches at most to the next one. */
    private boolean isNearby(long address) {
        return knowledge.code.image().isCode(address) && unframedExtent().contains(address);
    }

    Range unframedExtent() {
        long end = Math.min(Sorted.after(knowledge.entries.sorted(), entry), survey.nextFragment(entry));
        return new Range(entry, survey.fragmentAt(entry) == null ? end : entry);
    }

    /** Whether {@code address} is just past one of the function's fragments, where impossible cases are sent. */
    boolean endsAt(long address) {
        for (Fragment fragment : visited) {
            if (fragment.range().end() == address && !mayHoldCase(address)) {
                return true;
            }
        }
        return false;
    }

    /** Whether {@code address} is on the edge of a fragment below the function, among the cold code of others. */
    boolean mayBeEmptyPart(long address) {
        Fragment at = survey.fragmentAt(address);
        boolean onEdge = at != null ? at.start() == address : survey.fragmentAt(address - 1) != null;
        return address < entry && (onEdge || knowledge.entries.contains(address));
    }

    /** The sorted addresses inside the function, its entry aside, that code or data holds. */
    long[] takenLabels() {
        long[] labels = Sorted.within(knowledge.taken, unframedExtent());
        for (Fragment fragment : owned) {
            labels = Sorted.union(labels, Sorted.within(knowledge.taken, fragment.range()));
        }
        return Arrays.stream(labels)
                .filter(label -> label != entry && mayHoldCase(label))
                .toArray();
    }
}
