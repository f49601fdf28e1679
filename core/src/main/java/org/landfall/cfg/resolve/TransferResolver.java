package org.landfall.cfg.resolve;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.ResolvedTransfers;
import org.landfall.cfg.disassembly.Traversal;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.cfg.model.Resolution;
import org.landfall.cfg.query.DoubtfulReturns;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.Role;
import org.landfall.support.Limit;
import org.landfall.values.Point;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Value;
import org.landfall.values.ValueSet;

/** Runs the value analysis on one function, for the targets of indirect transfers and for calls that exit. */
final class TransferResolver {

    private final Code code;
    private final FunctionCfg function;
    private final boolean namesTable;
    private final FunctionValues values;
    private final PointerTargets pointers;
    private final JumpTargets jumps;
    private final ResolvedTransfers earlier;
    private final int fragments;
    private final ResolvedTransfers resolved = new ResolvedTransfers();

    private TransferResolver(
            DiscoveryState discovery, FunctionCfg function, Traversal traversal, WorkerContext worker) {
        earlier = traversal.resolved;
        fragments = traversal.extent.visited.size();
        this.code = discovery.code;
        this.function = function;
        namesTable = traversal.namesTable;
        values = new FunctionValues(code, function, worker);
        pointers = new PointerTargets(discovery, worker);
        jumps = new JumpTargets(discovery, function, traversal.extent, values, pointers);
    }

    /** Transfers that come after the {@code budget} of work is spent stay unresolved. */
    static ResolvedTransfers ask(
            DiscoveryState discovery, FunctionCfg function, Traversal traversal, long budget, WorkerContext worker) {
        TransferResolver resolver = new TransferResolver(discovery, function, traversal, worker);
        ResolvedTransfers resolved = resolver.resolved;
        for (int block = 0; block < function.blockCount(); block++) {
            FlowKind flow = function.flow(block);
            if (flow.isIndirect()) {
                Resolution answer = resolved.work < budget ? resolver.transfer(block) : resolver.outOfBudget();
                resolved.transfers.put(function.last(block), answer);
                resolved.work += answer.labels().length + (resolver.values.isWholeKnown() ? function.blockCount() : 1);
            }
            if ((flow.isCall() || flow == FlowKind.SYSTEM_CALL) && resolver.exits(block)) {
                resolved.exits.add(function.last(block));
            }
        }
        return resolved;
    }

    private Resolution outOfBudget() {
        code.image().limits().add(Limit.FUNCTION_WORK, function.entry());
        return Resolution.PENDING;
    }

    private boolean exits(int block) {
        if (function.flow(block) == FlowKind.SYSTEM_CALL) {
            int register = code.abi().systemCallNumber();
            ValueSet numbers = values.at(
                            block, point -> point.register(register).numbers().isSmall())
                    .register(register)
                    .numbers();
            return numbers.count() <= code.abi().exitSystemCalls().size()
                    && Arrays.stream(numbers.members()).allMatch(code.abi().exitSystemCalls()::contains);
        }
        if (code.models().roleAt(function.onlyCallee(block)) != Role.EXIT_UNLESS_ZERO) {
            return false;
        }
        ValueSet status = values.at(block, point -> point.argument(0).number().isPresent())
                .argument(0)
                .numbers();
        return status.isSmall() && Arrays.stream(status.members()).allMatch(number -> (int) number != 0);
    }

    private Resolution transfer(int block) {
        boolean isJump = function.flow(block) == FlowKind.INDIRECT_JUMP;
        Resolution nearby = values.isWholeKnown() ? null : fromNearby(block, isJump);
        if (nearby != null) {
            return nearby;
        }
        Resolution answer = onAllPaths(block, values.fromEntry(block), isJump);
        if (!isJump || answer.status() != Status.UNRESOLVED) {
            return answer;
        }
        Resolution table = onUndoubtedPaths(block);
        return table == null ? withPossibleCases(block, answer) : table;
    }

    /**
     * Adds the cases of each table that the jump reads on some path. They may show the other paths to be impossible.
     */
    private Resolution withPossibleCases(int block, Resolution unresolved) {
        Resolution answer = unresolved;
        for (int register : target(block, values.near(block, near -> false)).pointerRegisters()) {
            for (Point point : values.withEachConstant(block, register)) {
                Resolution cases = jumps.asSwitch(target(block, point));
                answer = cases == null ? answer : answer.withLabels(cases.labels());
            }
        }
        return answer;
    }

    /** The jump's table if it can be read once some calls are taken not to return, else null. */
    private @Nullable Resolution onUndoubtedPaths(int block) {
        for (DoubtfulReturns.Reason reason : DoubtfulReturns.Reason.values()) {
            Point point = values.without(reason, block);
            Resolution answer = point == null ? Resolution.PENDING : onAllPaths(block, point, true);
            if (answer.status() == Status.EXACT && answer.method().equals(Indirect.JUMP_TABLE)) {
                return answer;
            }
        }
        return null;
    }

    private Resolution onAllPaths(int block, Point point, boolean isJump) {
        Resolution all = null;
        for (Value each : target(block, point).cases()) {
            Resolution one = isJump ? jumps.resolve(block, each, point) : pointers.of(each);
            all = all == null ? one : all.or(one);
        }
        return all == null ? Resolution.pointer() : all;
    }

    /**
     * Resolves from the blocks just before the transfer and the definitions of its registers; null if those do not do.
     */
    private @Nullable Resolution fromNearby(int block, boolean isJump) {
        ResolvedTransfers.Local known = earlier.local.get(function.last(block));
        if (known != null && known.fragments() == fragments && Arrays.equals(known.code(), values.codeNear(block))) {
            resolved.local.put(function.last(block), known);
            return known.answer();
        }
        Point point = values.near(block, near -> pointers.isSettled(target(block, near)));
        Value target = target(block, point);
        if (isJump && !pointers.isSettled(target) && !target.term().is(Kind.INITIAL)) {
            Resolution cases = asSwitch(block, target);
            if (cases != null) {
                return cases;
            }
        }
        return isJump && (jumps.hasLabels() || !keepsStack(point)) ? null : asPointer(block, target);
    }

    private @Nullable Resolution asSwitch(int block, Value target) {
        Resolution cases = jumps.asSwitch(target);
        if (cases != null) {
            resolved.local.put(
                    function.last(block), new ResolvedTransfers.Local(values.codeNear(block), fragments, cases));
        } else if (!target.pointerRegisters().isEmpty()) {
            return jumps.asSwitch(target(block, values.withConstants(block, target.pointerRegisters())));
        }
        return cases;
    }

    private @Nullable Resolution asPointer(int block, Value target) {
        boolean copied = target.term().is(Kind.INITIAL);
        List<Value> sources = copied ? values.sources(block, (int) target.term().number()) : List.of(target);
        Resolution all = null;
        for (Value each : sources == null ? List.<Value>of() : sources) {
            if (!each.term().is(Kind.INITIAL) && !pointers.isSettled(each) && isWorthTracing(each)) {
                return null;
            }
            all = all == null ? pointers.of(each) : all.or(pointers.of(each));
        }
        return all;
    }

    /** Whether the whole function may say more about a pointer than that it is one, at a cost that is in proportion. */
    private boolean isWorthTracing(Value pointer) {
        boolean worthwhile = namesTable || !pointers.isField(pointer);
        boolean loaded = pointer.term().is(Kind.STALE) || pointers.isPlainLoad(pointer);
        // Where an address takes several instructions to form, only the whole function shows a load to be from the GOT.
        boolean optional =
                loaded && !code.survey().usesGotOffsets && !code.abi().addressesInPairs();
        return worthwhile
                && !(optional
                        && code.image()
                                .limits()
                                .exceeds(Limit.TRACED_FUNCTION_SIZE, function.instructionCount(), function.entry()));
    }

    private boolean keepsStack(Point point) {
        Term stack =
                point.register(code.abi().stackPointer()).term().unwrapped().base();
        return stack.is(Kind.INITIAL)
                && (stack.usesInitial(code.abi().stackPointer())
                        || stack.usesInitial(code.abi().framePointer()));
    }

    private Value target(int block, Point point) {
        Indirect how = Objects.requireNonNull(function.indirect(block));
        if (how.load().isPresent()) {
            return point.loadedAt(how.register(), how.load().getAsLong());
        }
        return how.register() < 0 ? point.target() : point.register(how.register());
    }
}
