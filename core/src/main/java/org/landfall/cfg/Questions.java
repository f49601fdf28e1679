package org.landfall.cfg;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Indirect.Rest;
import org.landfall.cfg.Indirect.Status;
import org.landfall.elf.Range;
import org.landfall.elf.Sorted;
import org.landfall.ir.Flow;
import org.landfall.runtime.Role;
import org.landfall.values.Point;
import org.landfall.values.Table;
import org.landfall.values.Value;
import org.landfall.values.ValueSet;

/** Puts a function's open questions to the value analysis: where indirect transfers go, and which calls exit. */
final class Questions {
    private static final int MAX_COMPUTED_TARGETS = 1024;

    /** A smaller step is more likely to be an offset from a table that could not be read. */
    private static final int MIN_STEP = 8;

    private final Knowledge knowledge;
    private final Code code;
    private final Function function;
    private final Territory territory;
    private final boolean namesTable;
    private final FunctionValues values;
    private final PointerTargets pointers;
    private long @Nullable [] takenLabels;

    private Questions(Knowledge knowledge, Function function, Traversal traversal, Toolbox tools) {
        this.knowledge = knowledge;
        this.code = knowledge.code;
        this.function = function;
        territory = traversal.territory;
        namesTable = traversal.namesTable;
        values = new FunctionValues(code, function, tools);
        pointers = new PointerTargets(knowledge, tools);
    }

    static Answers ask(Knowledge knowledge, Function function, Traversal traversal, Toolbox tools) {
        Questions questions = new Questions(knowledge, function, traversal, tools);
        Answers answers = new Answers();
        for (int block = 0; block < function.blockCount(); block++) {
            Flow flow = function.flow(block);
            if (flow.isIndirect()) {
                answers.transfers.put(function.last(block), questions.transfer(block));
            }
            if ((flow.isCall() || flow == Flow.SYSTEM_CALL) && questions.exits(block)) {
                answers.exits.add(function.last(block));
            }
        }
        return answers;
    }

    private boolean exits(int block) {
        if (function.flow(block) == Flow.SYSTEM_CALL) {
            int register = code.abi().systemCallNumber();
            ValueSet numbers = values.at(
                            block, point -> point.register(register).numbers().isSmall())
                    .register(register)
                    .numbers();
            return numbers.count() <= code.abi().exitSystemCalls().size()
                    && Arrays.stream(numbers.members()).allMatch(code.abi().exitSystemCalls()::contains);
        }
        if (code.behaviours().roleAt(function.onlyCallee(block)) != Role.EXIT_UNLESS_ZERO) {
            return false;
        }
        ValueSet status = values.at(block, point -> point.argument(0).number().isPresent())
                .argument(0)
                .numbers();
        return status.isSmall() && Arrays.stream(status.members()).allMatch(number -> (int) number != 0);
    }

    private Resolution transfer(int block) {
        boolean isJump = function.flow(block) == Flow.INDIRECT_JUMP;
        Point point = values.near(block, near -> pointers.isSettled(target(block, near)));
        boolean settled = pointers.isSettled(target(block, point))
                || (!isJump && !namesTable && pointers.isField(target(block, point)));
        if (!settled || (isJump && hasLabels())) {
            point = values.fromEntry(block);
        }
        Value target = target(block, point);
        Resolution all = null;
        for (Value each : target.cases()) {
            Resolution one = isJump ? jump(block, each, point) : pointers.of(each);
            all = all == null ? one : all.or(one);
        }
        return all == null ? Resolution.pointer() : all;
    }

    private Value target(int block, Point point) {
        Indirect how = Objects.requireNonNull(function.indirect(block));
        if (how.load().isPresent()) {
            return point.loadedAt(how.register(), how.load().getAsLong());
        }
        return how.register() < 0 ? point.target() : point.register(how.register());
    }

    private Resolution jump(int block, Value target, Point point) {
        long[] cases = cases(target);
        if (cases != null) {
            return Resolution.toLabels(Status.EXACT, Indirect.JUMP_TABLE, cases);
        }
        long[] steps = steps(block, target);
        if (steps.length > 0) {
            return Resolution.toLabels(Status.BOUNDED, "own-code", steps);
        }
        Resolution asCall = pointers.of(target);
        if (asCall.rest == Rest.NONE || asCall.status == Status.UNRESOLVED) {
            return asCall.status == Status.UNRESOLVED ? asCall.withLabels(takenLabels()) : asCall;
        }
        Resolution nonLocal =
                pointers.isSettled(target) || hasLabels() ? null : NonLocalJumps.of(point, target, code.abi());
        if (nonLocal != null) {
            return nonLocal;
        } else if (!hasLabels()) {
            return asCall;
        }
        Resolution computedGoto = Resolution.toLabels(Status.BOUNDED, Indirect.JUMP_TABLE, takenLabels());
        return heightAt(block) > 0 ? computedGoto : computedGoto.or(asCall);
    }

    /** The places in the function that {@code target} can be, or null if it can be anything else. */
    private long @Nullable [] cases(Value target) {
        List<Table> tables = target.tables();
        long[] cases = Resolution.NO_ADDRESSES;
        for (Table table : tables) {
            long[] more = JumpTables.targets(knowledge, territory, table);
            if (more == null) {
                return computedCases(target.numbers());
            }
            cases = Sorted.union(cases, more);
        }
        return tables.isEmpty() ? computedCases(target.numbers()) : cases;
    }

    private long @Nullable [] computedCases(ValueSet numbers) {
        if (numbers.isEmpty() || numbers.count() > MAX_COMPUTED_TARGETS) {
            return null;
        }
        long[] members = numbers.members();
        return Arrays.stream(members).allMatch(territory::mayHoldCase) ? Sorted.of(members) : null;
    }

    /** Hand-written code jumps a multiple of some size into an unrolled loop, and so stays within the function. */
    private long[] steps(int block, Value target) {
        Value.Progression progression = target.progression();
        if (progression == null || progression.stride() < MIN_STEP || !territory.mayHoldCase(progression.base())) {
            return Resolution.NO_ADDRESSES;
        }
        Fragment part = function.partAt(progression.base());
        Range range = part == null ? territory.unframedExtent() : part.range();
        long stride = progression.stride();
        long lowest = range.start() + Math.floorMod(progression.base() - range.start(), stride);
        long first = progression.descends() ? lowest : progression.base();
        Range jump = new Range(function.start(block), function.end(block));
        return range.size() / stride > MAX_COMPUTED_TARGETS
                ? Resolution.NO_ADDRESSES
                : LongStream.iterate(first, range::contains, address -> address + stride)
                        .filter(address -> territory.mayHoldCase(address) && !jump.contains(address))
                        .toArray();
    }

    private boolean hasLabels() {
        return takenLabels().length > 0;
    }

    private long[] takenLabels() {
        if (takenLabels == null) {
            takenLabels = territory.takenLabels();
        }
        return takenLabels;
    }

    /** The call frame's answer, else our own. */
    private long heightAt(int block) {
        Fragment part = function.partAt(function.last(block));
        long height = part == null ? Fragment.UNKNOWN_HEIGHT : part.heightAt(function.last(block));
        if (height != Fragment.UNKNOWN_HEIGHT && height != Fragment.SOME_HEIGHT) {
            return height;
        }
        return values.fromEntry(block).stackHeight().orElse(Fragment.UNKNOWN_HEIGHT);
    }
}
