package org.landfall.cfg.resolve;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.FunctionExtent;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Indirect.Rest;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.cfg.model.Resolution;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.cfg.query.NonLocalJumps;
import org.landfall.cfg.survey.Fragment;
import org.landfall.support.Limit;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.unwind.UnwindInfo;
import org.landfall.values.Point;
import org.landfall.values.Table;
import org.landfall.values.Value;
import org.landfall.values.ValueSet;

/** Finds where an indirect jump goes: to cases or labels of its function, to another frame, or to another function. */
final class JumpTargets {

    /** A smaller step is more likely to be an offset from a table that could not be read. */
    private static final int MIN_STEP = 8;

    private final DiscoveryState discovery;
    private final Code code;
    private final FunctionCfg function;
    private final FunctionExtent extent;
    private final FunctionValues values;
    private final PointerTargets pointers;
    private long @Nullable [] takenLabels;

    JumpTargets(
            DiscoveryState discovery,
            FunctionCfg function,
            FunctionExtent extent,
            FunctionValues values,
            PointerTargets pointers) {
        this.discovery = discovery;
        this.code = discovery.code;
        this.function = function;
        this.extent = extent;
        this.values = values;
        this.pointers = pointers;
    }

    /** Resolves one case of a jump's target, as seen from the function's entry at {@code point}. */
    Resolution resolve(int block, Value target, Point point) {
        Resolution cases = cases(target);
        if (cases != null) {
            return cases;
        }
        if (function.parts().isEmpty()
                && code.image().limits().exceeds(Limit.UNFRAMED_LABELS, takenLabels().length, function.entry())) {
            return Resolution.of(Status.UNRESOLVED, "foreign-convention", Rest.POINTER);
        }
        long[] steps = steps(block, target);
        if (steps.length > 0) {
            return Resolution.toLabels(Status.BOUNDED, "own-code", steps);
        }
        Resolution asCall = pointers.of(target);
        if (asCall.rest() == Rest.NONE || asCall.status() == Status.UNRESOLVED) {
            // An index without bounds may also pass the functions, and reach a table of the function's own labels.
            return asCall.status() == Status.EXACT ? asCall : asCall.withLabels(takenLabels());
        }
        // A target that is popped from a stack which was just loaded looks like a virtual function.
        boolean isSettled = pointers.isSettled(target) && asCall.rest() != Rest.VIRTUAL;
        Resolution nonLocal = isSettled || hasLabels() ? null : NonLocalJumps.of(point, target, code.abi());
        if (nonLocal != null && (nonLocal.status() != Status.UNRESOLVED || !leavesRealignedFrame(block))) {
            return nonLocal;
        } else if (!hasLabels()) {
            return asCall;
        }
        Resolution computedGoto = Resolution.toLabels(Status.BOUNDED, Indirect.JUMP_TABLE, takenLabels());
        return heightAt(block) > 0 ? computedGoto : computedGoto.or(asCall);
    }

    /** The cases of a switch that {@code target} shows without the rest of the function, or null. */
    @Nullable
    Resolution asSwitch(Value target) {
        List<Table> tables = target.tables();
        // Without its check, a table ends at the next referenced object. At a fixed address any number may pass for
        // a reference, and where addresses come in pairs some are missed.
        boolean referencesExact =
                code.image().positionIndependent() && !code.abi().addressesInPairs();
        boolean bounded = tables.size() == 1 && (referencesExact || JumpTables.isChecked(tables.get(0)));
        Resolution cases = bounded ? JumpTables.read(discovery, extent, tables.get(0)) : null;
        return cases != null && cases.status() == Status.EXACT ? cases : null;
    }

    /** The places in the function that {@code target} can be, or null if it can be anything else. */
    private @Nullable Resolution cases(Value target) {
        Resolution cases = null;
        for (Table table : target.tables()) {
            Resolution more = JumpTables.read(discovery, extent, table);
            if (more == null) {
                return computedCases(target.numbers());
            }
            cases = cases == null ? more : cases.or(more);
        }
        return cases != null ? cases : computedCases(target.numbers());
    }

    private @Nullable Resolution computedCases(ValueSet numbers) {
        if (numbers.isEmpty() || numbers.count() > Limit.COMPUTED_TARGETS.value) {
            return null;
        }
        long[] members = numbers.members();
        return Arrays.stream(members).allMatch(extent::mayHoldCase)
                ? Resolution.toCases(Indirect.Extent.CHECKED, Sorted.of(members))
                : null;
    }

    /** Hand-written code jumps a multiple of some size into an unrolled loop, and so stays within the function. */
    private long[] steps(int block, Value target) {
        Value.Progression progression = target.progression();
        if (progression == null || progression.stride() < MIN_STEP || !extent.mayHoldCase(progression.base())) {
            return Resolution.NO_ADDRESSES;
        }
        Fragment part = function.partAt(progression.base());
        Range range = part == null ? extent.unframedExtent() : part.range();
        long stride = progression.stride();
        long lowest = range.start() + Math.floorMod(progression.base() - range.start(), stride);
        long first = progression.descends() ? lowest : progression.base();
        Range jump = new Range(function.start(block), function.end(block));
        return code.image().limits().exceeds(Limit.COMPUTED_TARGETS, range.size() / stride, function.last(block))
                ? Resolution.NO_ADDRESSES
                : LongStream.iterate(first, range::contains, address -> address + stride)
                        .filter(address -> extent.mayHoldCase(address) && !jump.contains(address))
                        .toArray();
    }

    /** A function that realigns its stack reloads the stack pointer before a tail call, as its call frame shows. */
    private boolean leavesRealignedFrame(int block) {
        Fragment part = function.partAt(function.last(block));
        return part != null
                && part.heightAt(function.last(block)) == 0
                && part.heightAt(function.start(block)) == UnwindInfo.SOME_HEIGHT;
    }

    boolean hasLabels() {
        return takenLabels().length > 0;
    }

    private long[] takenLabels() {
        if (takenLabels == null) {
            takenLabels = extent.takenLabels();
        }
        return takenLabels;
    }

    /** The stack height from the unwind information, or else from the value analysis. */
    private long heightAt(int block) {
        Fragment part = function.partAt(function.last(block));
        long height = part == null ? UnwindInfo.UNKNOWN_HEIGHT : part.heightAt(function.last(block));
        if (height != UnwindInfo.UNKNOWN_HEIGHT && height != UnwindInfo.SOME_HEIGHT) {
            return height;
        }
        return values.fromEntry(block).stackHeight().orElse(UnwindInfo.UNKNOWN_HEIGHT);
    }
}
