package org.landfall.cfg.disassembly;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Entries;
import org.landfall.cfg.model.Evidence;
import org.landfall.cfg.query.StackHeights;
import org.landfall.cfg.survey.Fragment;
import org.landfall.cfg.survey.Survey;
import org.landfall.cfg.survey.Sweep.Exit;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.unwind.UnwindInfo;

/**
 * Tells a split-off part from a function of its own. A call frame is written for both, so the evidence is the stack
 * height, who jumps where, the calling convention, and the order in which the compiler wrote the frames.
 */
public final class PartRules {
    private final Code code;
    private final Survey survey;
    private final Entries entries;
    private final boolean functionsAreAligned;
    private final Set<Fragment> midFunction = new HashSet<>();

    /** For each fragment that may be a part, the one that the compiler wrote just before it. */
    private final Map<Fragment, Fragment> previous = new HashMap<>();

    /** For each fragment that may be a part, the last one before it that is surely a function. */
    private final Map<Fragment, Fragment> leaders = new HashMap<>();

    /** For each fragment, the run of those that start mid-function and were written just after it. */
    private final Map<Fragment, List<Fragment>> followers = new HashMap<>();

    PartRules(Code code, Entries entries) {
        this.code = code;
        this.survey = code.survey();
        this.entries = entries;
        functionsAreAligned = entries.areMostlyAligned();
        Fragment before = null;
        Fragment leader = null;
        Fragment head = null;
        for (Fragment fragment : survey.fragmentsAsEmitted()) {
            if (isUncertain(fragment) && (isNamedPart(fragment) || startsWithFrame(fragment))) {
                midFunction.add(fragment);
            }
            if (!isUncertain(fragment)) {
                leader = fragment;
            } else if (before != null) {
                previous.put(fragment, before);
                leaders.put(fragment, leader == null ? before : leader);
            }
            if (midFunction.contains(fragment) && head != null) {
                followers.computeIfAbsent(head, key -> new ArrayList<>(1)).add(fragment);
            } else {
                head = fragment;
            }
            before = fragment;
        }
    }

    private boolean isUncertain(Fragment fragment) {
        return entries.contains(fragment.start()) && !entries.isCertain(fragment.start());
    }

    private boolean isNamedPart(Fragment fragment) {
        return code.image().symbols().at(fragment.start()).stream().anyMatch(symbol -> namesPart(symbol.name()));
    }

    /** Whether a symbol names a part that the compiler split off a function. */
    public static boolean namesPart(String name) {
        int end = name.length();
        while (end > 0 && Character.isDigit(name.charAt(end - 1))) {
            end--;
        }
        String stem = name.substring(0, end);
        return stem.endsWith(".cold")
                || stem.endsWith(".cold.")
                || stem.endsWith(".__part.")
                || name.endsWith(".eh")
                || name.endsWith(".warm");
    }

    /** Clang states the rules in full at the start of each section of a function, even where the stack is bare. */
    private static boolean startsWithFrame(Fragment fragment) {
        long height = fragment.heightAt(fragment.start());
        return (height != 0 || fragment.unwindInfo().restatesFrameAddress())
                && height != UnwindInfo.UNKNOWN_HEIGHT
                && !fragment.unwindInfo().signalFrame();
    }

    /** Whether the fragment starts in a state that no call leaves behind, or is named as a part. */
    public boolean startsMidFunction(Fragment fragment) {
        return midFunction.contains(fragment);
    }

    /** The fragment that the compiler wrote just before one that may be a part. */
    public @Nullable Fragment previous(Fragment fragment) {
        return previous.get(fragment);
    }

    /** The fragments that can only be parts of the function that {@code fragment} starts. */
    List<Fragment> followers(Fragment fragment) {
        return followers.getOrDefault(fragment, List.of());
    }

    /** Whether a jump into the middle of {@code fragment} makes it a part of the function made of {@code owned}. */
    boolean joinsInMiddle(Fragment fragment, List<Fragment> owned) {
        return canBeClaimed(fragment) && (owned.isEmpty() || !isMainPartOf(owned.get(0), fragment));
    }

    /** The cold part of a function without a frame starts as a function does, and jumps back into its main part. */
    private boolean isMainPartOf(Fragment part, Fragment fragment) {
        return fragment.equals(previous.get(part))
                && !startsMidFunction(fragment)
                && survey.jumpsOutOf(fragment).stream().anyMatch(exit -> exit.target() == part.start());
    }

    private boolean canBeClaimed(Fragment fragment) {
        return isUncertain(fragment) && (startsMidFunction(fragment) || !isPointedTo(fragment));
    }

    /** A file at a fixed address has jump tables of plain pointers, and data that only looks like one. */
    private boolean isPointedTo(Fragment fragment) {
        return entries.has(fragment.start(), Evidence.POINTER)
                && (code.image().positionIndependent()
                        || !isPlacedAsCold(fragment)
                        || survey.jumpsInto(fragment).isEmpty());
    }

    /**
     * Whether a jump table of the function made of {@code owned} may lead to {@code address} in {@code fragment}.
     * Linkers and optimisers reorder parts and their frames, so any fragment may be a part unless something ties it to
     * another function.
     */
    boolean mayHoldCase(long address, Fragment fragment, List<Fragment> owned, WorkerContext worker) {
        if (!isUncertain(fragment)) {
            return false;
        }
        boolean isPointedTo = entries.has(fragment.start(), Evidence.POINTER);
        boolean isCase = isPointedTo && !survey.isTakenAsFunction(fragment.start());
        boolean mayBePart = startsMidFunction(fragment) || !isPointedTo || isCase;
        if (isWrittenWith(fragment, owned)) {
            return mayBePart || isOutOfLine(fragment);
        }
        if (!mayBePart || owned.isEmpty() || isTiedToOthers(fragment, owned)) {
            return false;
        }
        // At a fixed address a read can run on into the table of a function that nothing calls.
        boolean mayBeUnused = !startsMidFunction(fragment)
                && survey.jumpsInto(fragment).isEmpty()
                && !code.image().positionIndependent();
        return isCase || address == fragment.start() || (!mayBeUnused && !isFallenInto(address, fragment, worker));
    }

    /** A read that overruns its table hits any instruction, while a case seldom follows one that runs into it. */
    private static boolean isFallenInto(long address, Fragment fragment, WorkerContext worker) {
        Decoded before = worker.decoder().decode(fragment.instructionBefore(address));
        return !before.padding && (before.flow == FlowKind.NEXT || before.flow == FlowKind.BRANCH);
    }

    /** Whether another function jumps to the fragment, or the fragment jumps into the middle of another. */
    private boolean isTiedToOthers(Fragment fragment, List<Fragment> owned) {
        for (Exit exit : survey.jumpsOutOf(fragment)) {
            Fragment to = survey.fragmentAt(exit.target());
            if (to != null && to.start() != exit.target() && isForeign(to, owned)) {
                return true;
            }
        }
        return survey.jumpsInto(fragment).stream().anyMatch(exit -> isForeign(exit.from(), owned));
    }

    private boolean isForeign(Fragment fragment, List<Fragment> owned) {
        return !owned.contains(fragment) && !startsMidFunction(fragment);
    }

    /** Whether a direct jump to the start of {@code fragment} stays within the function made of {@code owned}. */
    boolean joins(Fragment fragment, List<Fragment> owned, long site, WorkerContext worker) {
        if (!canBeClaimed(fragment)) {
            return false;
        } else if (startsMidFunction(fragment) || (owned.isEmpty() && opensLate(fragment, site, worker))) {
            return true;
        }
        if (heightAt(site, worker) > 0) {
            return true;
        }
        for (Exit exit : survey.jumpsInto(fragment)) {
            if (!owned.contains(exit.from()) && !mayBeSibling(exit.from(), owned)) {
                return false;
            }
        }
        return isEntangled(fragment, owned)
                || (isWrittenWith(fragment, owned) && isPlacedAsPart(fragment, owned))
                || (isAmongSortedParts(fragment) && isBranchedTo(fragment))
                || isColdAbort(fragment)
                || !EntryCheck.keepsConvention(fragment.start(), code, worker);
    }

    /** Whether the code at {@code site} falls into the fragment, as a prologue before {@code .cfi_startproc} does. */
    private boolean opensLate(Fragment fragment, long site, WorkerContext worker) {
        Decoded last = worker.decoder().decode(site);
        return last.flow == FlowKind.NEXT
                && !last.padding
                && survey.jumpsInto(fragment).isEmpty();
    }

    /** The stack height from the unwind information, or else from the code. */
    private long heightAt(long site, WorkerContext worker) {
        Fragment from = survey.fragmentAt(site);
        if (from == null) {
            return UnwindInfo.UNKNOWN_HEIGHT;
        }
        long height = from.heightAt(site);
        if (height != UnwindInfo.SOME_HEIGHT && height != UnwindInfo.UNKNOWN_HEIGHT) {
            return height;
        }
        return startsMidFunction(from)
                ? UnwindInfo.UNKNOWN_HEIGHT
                : StackHeights.of(from, code, worker).at(site);
    }

    private boolean mayBeSibling(Fragment fragment, List<Fragment> owned) {
        return canBeClaimed(fragment) && isWrittenWith(fragment, owned);
    }

    /** Whether either side jumps into the other's middle. */
    private boolean isEntangled(Fragment fragment, List<Fragment> owned) {
        for (Exit exit : survey.jumpsOutOf(fragment)) {
            Fragment to = survey.fragmentAt(exit.target());
            if (to != null && owned.contains(to) && !entries.isCertain(exit.target()) && !isEntry(exit, owned)) {
                return true;
            }
        }
        return survey.jumpsInto(fragment).stream().anyMatch(exit -> exit.target() != fragment.start());
    }

    private static boolean isEntry(Exit exit, List<Fragment> owned) {
        return exit.target() == owned.get(0).start();
    }

    /** A compiler writes the frames of a function's parts together, before it starts on the next function. */
    private boolean isWrittenWith(Fragment fragment, List<Fragment> owned) {
        Fragment before = previous.get(fragment);
        if (before == null || owned.isEmpty()) {
            return false;
        }
        int first = owned.get(0).unwindInfo().order();
        Fragment leader = leaders.getOrDefault(fragment, before);
        return first < fragment.unwindInfo().order()
                && leader.unwindInfo().order() <= first
                && isRunOfParts(before, owned);
    }

    private boolean isRunOfParts(Fragment last, List<Fragment> owned) {
        return startsMidFunction(last)
                || owned.contains(last)
                || (canBeClaimed(last) && !isOutOfLine(last) && !isAligned(last));
    }

    private boolean isPlacedAsPart(Fragment fragment, List<Fragment> owned) {
        return isPlacedAsCold(fragment) || isBranchedTo(fragment) || (owned.size() > 1 && !isAligned(fragment));
    }

    /** Compilers call a function that does not return, for the sake of backtraces; they jump only to a cold part. */
    private boolean isColdAbort(Fragment fragment) {
        return fragment.isSealed() && (isBranchedTo(fragment) || (functionsAreAligned && !isAligned(fragment)));
    }

    private boolean isBranchedTo(Fragment fragment) {
        return survey.jumpsInto(fragment).stream().anyMatch(Exit::conditional);
    }

    /**
     * mold sorts an object's frames by section, so their order does not tell whose a cold part is. Cold code still
     * shows itself by being packed without alignment.
     */
    private boolean isAmongSortedParts(Fragment fragment) {
        Fragment below = survey.fragmentAt(fragment.start() - 1);
        boolean packed = !isAligned(fragment) || (below != null && !isAligned(below));
        return functionsAreAligned
                && packed
                && !isOutOfLine(fragment)
                && !fragment.unwindInfo().restatesFrameAddress();
    }

    private boolean isAligned(Fragment fragment) {
        return fragment.start() % code.abi().functionAlignment() == 0;
    }

    /** The function that follows cold code in the table is out of line too, but it is aligned and lies above it. */
    private boolean isPlacedAsCold(Fragment fragment) {
        Fragment before = previous.get(fragment);
        return before != null && isOutOfLine(fragment) && (fragment.start() < before.start() || !isAligned(fragment));
    }

    /** Whether the linker placed the fragment away from the one written before it, as it does with cold code. */
    boolean isOutOfLine(Fragment fragment) {
        Fragment before = previous.get(fragment);
        return before != null && survey.nextFragment(before.start()) != fragment.start();
    }
}
