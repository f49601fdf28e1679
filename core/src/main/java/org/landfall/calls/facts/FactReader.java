package org.landfall.calls.facts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.query.Effects;
import org.landfall.ir.Abi;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Ops;
import org.landfall.support.Range;

/** Reads the facts of functions, one after another. It belongs to one thread. */
public final class FactReader {

    private static final int FUNCTIONS_PER_JOB = 128;
    /** The size of a function that only gives its caller the program counter. */
    private static final int COUNTER_THUNK_SIZE = 4;

    private final Code code;
    private final Abi abi;
    private final boolean bindsImports;
    private final ConstantAddresses addresses;
    private final Parameters parameters;
    private final WorkerContext worker;
    private final Ops ops = Ops.withCopies();
    private final PointerEvaluator evaluator;

    private FactReader(Program program, boolean bindsImports, WorkerContext worker) {
        this.bindsImports = bindsImports;
        this.worker = worker;
        code = program.code();
        abi = code.abi();
        addresses = new ConstantAddresses(program);
        parameters = new Parameters(abi);
        evaluator = new PointerEvaluator(abi, newMemory());
    }

    /**
     * The facts of the program's functions, in the same order.
     *
     * @param bindsImports whether other files are traced with it, so that an import may have facts too
     */
    public static List<FunctionFacts> readAll(Program program, boolean bindsImports) {
        List<FunctionCfg> functions = program.functions();
        List<List<FunctionCfg>> jobs = new ArrayList<>();
        for (int first = 0; first < functions.size(); first += FUNCTIONS_PER_JOB) {
            jobs.add(functions.subList(first, Math.min(functions.size(), first + FUNCTIONS_PER_JOB)));
        }
        List<List<FunctionFacts>> read = program.code()
                .workers()
                .map(
                        jobs,
                        (worker, job) -> job.stream()
                                .map(new FactReader(program, bindsImports, worker)::read)
                                .toList());
        return read.stream().flatMap(List::stream).toList();
    }

    private LocalMemory newMemory() {
        return new LocalMemory(new FactsBuilder(parameters.count()), addresses, parameters, abi.wordSize());
    }

    private FunctionFacts read(FunctionCfg function) {
        Reading reading = new Reading(function);
        if (!reading.headers.isEmpty()) {
            reading.pass(reading.towardsLoops());
        }
        BitSet all = new BitSet();
        all.set(0, function.blockCount());
        return reading.pass(all).build(function, parameters.inRegisters());
    }

    /** One function, whose instructions are decoded once for both passes. */
    private final class Reading {
        private final FunctionCfg function;
        private final Effects effects;
        /** The blocks in reverse postorder. */
        private final int[] order;

        private final int[] ranks;
        /** By rank. */
        private final int[] firstOps;

        private final BitSet headers = new BitSet();
        private final BitSet readsCounter = new BitSet();
        private final Joins joins = new Joins(abi.stackPointer(), newMemory());

        Reading(FunctionCfg function) {
            this.function = function;
            effects = new Effects(code, function, worker);
            order = BlocksToRead.of(function);
            ranks = new int[function.blockCount()];
            firstOps = new int[order.length + 1];
            Arrays.fill(ranks, Integer.MAX_VALUE);
            ops.clear();
            for (int rank = 0; rank < order.length; rank++) {
                ranks[order[rank]] = rank;
                decode(order[rank]);
                firstOps[rank + 1] = ops.size();
            }
        }

        private void decode(int block) {
            lower(function.start(block), function.end(block));
            long callee = abi.addressesInPairs() && abi.linkRegister() < 0 && function.flow(block) == FlowKind.CALL
                    ? function.onlyCallee(block)
                    : 0;
            Range body = code.image().isCode(callee) ? code.summaries().shortBody(callee, worker) : null;
            if (body != null && body.size() == COUNTER_THUNK_SIZE) {
                lower(body.start(), body.end());
                readsCounter.set(block);
            }
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (ranks[function.edgeTarget(edge)] != Integer.MAX_VALUE) {
                    headers.set(function.edgeTarget(edge));
                }
            }
        }

        private void lower(long start, long end) {
            for (long address = start; address < end; ) {
                address = worker.decoder().decode(address).next();
                worker.decoder().lower(ops);
            }
        }

        /** The blocks that lead to a back edge. A pass over them alone finds what varies in each loop. */
        BitSet towardsLoops() {
            BitSet blocks = new BitSet();
            for (int rank = order.length - 1; rank >= 0; rank--) {
                int block = order[rank];
                for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                    int next = function.edgeTarget(edge);
                    if (ranks[next] <= rank || blocks.get(next)) {
                        blocks.set(block);
                    }
                }
            }
            return blocks;
        }

        FactsBuilder pass(BitSet blocks) {
            LocalMemory memory = newMemory();
            CallReader calls = new CallReader(effects, memory, bindsImports);
            joins.beginPass(memory);
            @Nullable LocalState[] starts = new LocalState[function.blockCount()];
            for (int rank = 0; rank < order.length; rank++) {
                int block = order[rank];
                if (!blocks.get(block)) {
                    continue;
                }
                LocalState state = rank == 0 ? atEntry(memory.facts()) : Objects.requireNonNull(starts[block]);
                starts[block] = null;
                if (headers.get(block)) {
                    joins.enterLoop(block, state);
                    starts[block] = new LocalState(state);
                }
                Pointer target = evaluator.run(ops, firstOps[rank], firstOps[rank + 1], state, memory);
                if (function.calls(block) && !readsCounter.get(block)) {
                    calls.call(block, state, target);
                } else if (function.flow(block) == FlowKind.RETURN) {
                    calls.returns(state);
                }
                // What is set before a branch may be meant for its other side.
                state.unread = function.flow(block) == FlowKind.BRANCH ? 0 : state.unread;
                leave(block, state, blocks, starts, calls);
            }
            return memory.facts();
        }

        private LocalState atEntry(FactsBuilder facts) {
            LocalState state = new LocalState(abi.registerCount());
            state.registers[abi.stackPointer()] = Pointer.to(Source.STACK);
            for (int position = 0; position < parameters.count(); position++) {
                if (parameters.register(position) >= 0) {
                    state.registers[parameters.register(position)] = facts.parameter(position);
                }
            }
            return state;
        }

        private void leave(int block, LocalState end, BitSet blocks, @Nullable LocalState[] starts, CallReader calls) {
            int last = function.firstEdge(block + 1) - 1;
            for (int edge = function.firstEdge(block); edge <= last; edge++) {
                int next = function.edgeTarget(edge);
                if (ranks[next] == Integer.MAX_VALUE || !blocks.get(next)) {
                    continue;
                }
                LocalState state = function.isOrdinary(edge) ? end : calls.unwound(block, end);
                LocalState start = starts[next];
                if (start == null) {
                    starts[next] = edge == last || state != end ? state : new LocalState(state);
                } else if (ranks[next] <= ranks[block]) {
                    joins.closeLoop(next, start, state);
                } else {
                    joins.merge(next, start, state);
                }
            }
        }
    }
}
