package org.landfall.cfg.disassembly;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.survey.Fragment;
import org.landfall.cfg.survey.Survey;
import org.landfall.cfg.survey.Sweep;
import org.landfall.ir.Decoded;
import org.landfall.support.Limit;
import org.landfall.support.Range;
import org.landfall.support.Sorted;

/** The code that belongs to one function, as far as it has been explored. Decides which jumps leave it. */
public final class FunctionExtent {

    private final DiscoveryState discovery;
    private final Survey survey;
    private final long entry;
    private final WorkerContext worker;

    /** From the entry to the end of its fragment, or to another entry before that. Most jumps stay within it. */
    private final Range body;

    /** Without a call frame, a function's main part reaches at most to the next function. Empty if it has one. */
    private final Range unframedExtent;

    /** The code without call frames, beyond that extent, that the function jumps to directly. */
    private final LongSet distantTargets = new LongOpenHashSet(0);

    /** The function's own fragments; the first holds the entry, if that has a call frame. */
    public final List<Fragment> owned = new ArrayList<>(2);

    /** Those, and the fragments of other functions that hand-written code jumps into the middle of. */
    public final List<Fragment> visited = new ArrayList<>(2);

    FunctionExtent(DiscoveryState discovery, long entry, WorkerContext worker) {
        this.discovery = discovery;
        this.survey = discovery.code.survey();
        this.entry = entry;
        this.worker = worker;
        Fragment home = survey.fragmentAt(entry);
        if (home != null) {
            own(home);
        }
        long next = Math.min(Sorted.after(discovery.entries.sorted(), entry), survey.nextFragment(entry));
        unframedExtent = new Range(entry, home == null ? next : entry);
        body = new Range(
                entry, home == null ? entry : Math.min(next, home.range().end()));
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
        if (target == entry || body.contains(target)) {
            return true;
        }
        Fragment fragment = fragmentAt(target);
        if (fragment == null) {
            return admitsUnframed(target);
        } else if (target != fragment.start() && discovery.entries.contains(target)) {
            return false;
        } else if (owned.contains(fragment)) {
            return target != fragment.start() || !discovery.entries.isCertain(target);
        }
        boolean joins = target == fragment.start()
                ? discovery.parts.joins(fragment, owned, site, worker)
                : discovery.parts.joinsInMiddle(fragment, owned);
        if (joins) {
            own(fragment);
        } else if (target != fragment.start()) {
            visit(fragment);
        }
        return joins || target != fragment.start();
    }

    private boolean admitsUnframed(long target) {
        boolean admitted = isUnclaimed(target);
        if (admitted && !unframedExtent.contains(target)) {
            distantTargets.add(target);
        }
        return admitted;
    }

    private boolean isUnclaimed(long address) {
        return discovery.code.image().isCode(address)
                && !discovery.entries.contains(address)
                && !discovery.code.image().layout().stubs().contains(address)
                && discovery.code.trampolines().at(address, worker) instanceof Trampoline.None;
    }

    /** Takes in the fragment of a pad or a case, which is part of the function unless it is surely another. */
    void enter(long address) {
        Fragment fragment = fragmentAt(address);
        if (fragment != null && !visited.contains(fragment)) {
            if (discovery.entries.isCertain(fragment.start())) {
                visit(fragment);
            } else {
                own(fragment);
            }
        }
    }

    /** Whether a jump table may lead to {@code address}. */
    public boolean mayHoldCase(long address) {
        Fragment fragment = fragmentAt(address);
        if (fragment == null) {
            return isUnframed() && isUnclaimed(address) && (unframedExtent.contains(address) || isColdCase(address));
        }
        return fragment.startsInstruction(address)
                && !discovery.entries.isCertain(address)
                && (visited.contains(fragment) || discovery.parts.mayHoldCase(address, fragment, owned, worker));
    }

    /** Whether {@code address} may be a case, in code that is already known to be the function's. */
    public boolean holdsCase(long address) {
        Fragment fragment = fragmentAt(address);
        return (fragment == null ? unframedExtent.contains(address) : visited.contains(fragment))
                && mayHoldCase(address);
    }

    /** The addresses that single instructions of the function's fragments form. */
    public LongStream formedAddresses() {
        LongStream.Builder formed = LongStream.builder();
        for (Fragment fragment : visited) {
            for (long address = fragment.start(); fragment.range().contains(address); ) {
                Decoded instruction = worker.decoder().decode(address);
                address = instruction.next();
                if (instruction.use == Decoded.Use.FORMS) {
                    formed.add(instruction.reference);
                }
            }
        }
        return formed.build();
    }

    /** Whether {@code address} is an instruction in the middle of some call frame, where no function starts. */
    public boolean isInnerInstruction(long address) {
        Fragment fragment = fragmentAt(address);
        return fragment != null
                && fragment.start() != address
                && fragment.startsInstruction(address)
                && !discovery.entries.contains(address);
    }

    /**
     * Whether an entry that leads to {@code address} shows its table to be a jump table. Distant code without a call
     * frame counts only near a direct jump's target, since any number could point into it.
     */
    public boolean provesTable(long address) {
        if (!mayHoldCase(address)) {
            return false;
        }
        long[] entries = discovery.entries.sorted();
        int place = Sorted.floor(entries, address);
        return fragmentAt(address) != null
                || unframedExtent.contains(address)
                || distantTargets
                        .longStream()
                        .anyMatch(part -> part <= address && Sorted.floor(entries, part) == place);
    }

    public Range unframedExtent() {
        return unframedExtent;
    }

    private boolean isUnframed() {
        return unframedExtent.size() != 0;
    }

    /** Whether distant code is a case in the function's cold part, and not a function in a table of functions. */
    private boolean isColdCase(long address) {
        if (distantTargets.contains(address) || !Sorted.contains(discovery.taken, address)) {
            return true;
        }
        boolean placedAsPart = address < entry && isAligned(entry) && !isAligned(address);
        return (placedAsPart && !discovery.code.image().positionIndependent()) || !couldStartFunction(address);
    }

    private boolean isAligned(long address) {
        return address % discovery.code.abi().functionAlignment() == 0;
    }

    private boolean couldStartFunction(long address) {
        return !discovery.entries.isInListedFunction(address) && EntryCheck.keepsConvention(address, discovery, worker);
    }

    /** Whether {@code address} is just past one of the function's fragments, where impossible cases are sent. */
    public boolean endsAt(long address) {
        for (Fragment fragment : visited) {
            if (fragment.range().end() == address && !mayHoldCase(address)) {
                return true;
            }
        }
        return isUnframed() && address == unframedExtent.end();
    }

    /** Whether {@code address} is on the edge of a fragment below the function, among the cold code of others. */
    public boolean mayBeEmptyPart(long address) {
        Fragment at = survey.fragmentAt(address);
        boolean onEdge = at != null ? at.start() == address : survey.fragmentAt(address - 1) != null;
        return address < entry && (onEdge || discovery.entries.contains(address));
    }

    /** The sorted addresses inside the function, its entry aside, that code or data holds. */
    public long[] takenLabels() {
        List<Fragment> followers = owned.isEmpty() ? List.of() : discovery.parts.followers(owned.get(0));
        LongArrayList labels = new LongArrayList(unframedLabels());
        for (List<Fragment> fragments : List.of(owned, followers, rejoining())) {
            for (Fragment fragment : fragments) {
                labels.addElements(labels.size(), Sorted.within(discovery.taken, fragment.range()));
            }
        }
        return Arrays.stream(Sorted.of(labels))
                .filter(label -> label != entry && mayHoldCase(label))
                .toArray();
    }

    /** The parts that jump back into the function. A linker may have moved their frames away from its own. */
    private List<Fragment> rejoining() {
        return owned.stream()
                .flatMap(fragment ->
                        survey.jumpsInto(fragment).stream().filter(jump -> jump.target() != fragment.start()))
                .map(Sweep.Exit::from)
                .filter(discovery.parts::startsMidFunction)
                .toList();
    }

    /** The extent may hold functions that are not known yet, so the labels end where one could start. */
    private long[] unframedLabels() {
        LongArrayList labels = new LongArrayList(0);
        for (long label = Sorted.after(discovery.taken, entry);
                unframedExtent.contains(label) && labels.size() <= Limit.UNFRAMED_LABELS.value;
                label = Sorted.after(discovery.taken, label)) {
            if ((labels.isEmpty() || isAligned(label)) && couldStartFunction(label)) {
                break;
            }
            labels.add(label);
        }
        return labels.toLongArray();
    }
}
