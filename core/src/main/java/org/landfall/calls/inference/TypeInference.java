package org.landfall.calls.inference;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMaps;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.holders.PointerFlows;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Predecessors;
import org.landfall.cfg.query.Effects;
import org.landfall.dwarf.Subprogram;
import org.landfall.dwarf.Subprogram.Body;
import org.landfall.ir.Abi;
import org.landfall.ir.FlowKind;
import org.landfall.support.Fixpoint;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.values.CallEffects.Effect;

/** Solves the types of one function's registers and slots, from its debug entries and over its control flow. */
final class TypeInference {
    private final Abi abi;
    private final FunctionCfg function;
    private final PointerFlows flows;
    private final TypedMemory memory;
    private final TypedCalls calls;
    private final TypedSteps steps;
    private final Effects effects;
    private final Predecessors predecessors;
    private final Int2ObjectMap<AbstractTypeSet> targets = new Int2ObjectOpenHashMap<>();

    private TypeInference(TypedProgram typed, PointerFlows flows, FunctionCfg function, WorkerContext worker) {
        this.abi = typed.abi;
        this.function = function;
        this.flows = flows;
        List<Subprogram> entries = typed.subprogramsAt(function.entry());
        Body body = new Body(new ArrayList<>(), new ArrayList<>());
        for (Subprogram entry : entries) {
            Body own = entry.body();
            body.locals().addAll(own.locals());
            body.calls().addAll(own.calls());
        }
        predecessors = new Predecessors(function);
        Locals locals = new Locals(
                typed,
                function,
                predecessors,
                entries.isEmpty() ? null : entries.get(0).frameBase(),
                body.locals());
        TypeArithmetic arithmetic = new TypeArithmetic(typed, flows, worker);
        memory = new TypedMemory(typed, flows, locals, arithmetic);
        effects = new Effects(typed.program.code(), function, worker);
        calls = new TypedCalls(typed, function, memory, body.calls(), worker);
        steps = new TypedSteps(abi, locals, arithmetic, memory, worker);
    }

    /**
     * For each function, what the target of each open indirect transfer may be, by block. The flows are recorded on the
     * way.
     *
     * @throws MalformedException for the first function whose entries are damaged, whichever thread met it
     */
    static List<Int2ObjectMap<AbstractTypeSet>> ofAll(TypedProgram typed, PointerFlows flows) {
        NavigableMap<Long, MalformedException> damage = new ConcurrentSkipListMap<>();
        List<Int2ObjectMap<AbstractTypeSet>> found = typed.program
                .code()
                .workers()
                .map(typed.program.functions(), (worker, function) -> {
                    try {
                        return new TypeInference(typed, flows, function, worker).run();
                    } catch (MalformedException problem) {
                        damage.put(function.entry(), problem);
                        return Int2ObjectMaps.emptyMap();
                    }
                });
        if (!damage.isEmpty()) {
            throw damage.firstEntry().getValue();
        }
        return found;
    }

    private Int2ObjectMap<AbstractTypeSet> run() {
        solve();
        // A slot whose address is taken late in a loop was wrongly trusted earlier in it.
        for (int trusted = 0; !targets.isEmpty() && trusted < memory.sharedCount(); ) {
            trusted = memory.sharedCount();
            solve();
        }
        memory.finish();
        calls.connectIfPointed(flows);
        return targets;
    }

    private void solve() {
        List<@Nullable TypeState> onEntry = Arrays.asList(new TypeState[function.blockCount()]);
        onEntry.set(function.entryBlock(), calls.onEntry());
        // Sweeping in address order visits most blocks after their predecessors.
        Fixpoint pending = new Fixpoint(0);
        pending.add(function.entryBlock());
        pending.run(block -> {
            TypeState state = new TypeState(Objects.requireNonNull(onEntry.get(block)));
            AbstractTypeSet result = runBlock(block, state);
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (arrive(function.edgeTarget(edge), along(block, edge, state, result), onEntry)) {
                    pending.add(function.edgeTarget(edge));
                }
            }
        });
    }

    private TypeState along(int block, int edge, TypeState state, @Nullable AbstractTypeSet result) {
        TypeState outgoing = new TypeState(state);
        if (!function.isOrdinary(edge)) {
            outgoing.registers[abi.exceptionRegister()] = AbstractTypeSet.DATA;
            outgoing.registers[abi.selectorRegister()] = AbstractTypeSet.DATA;
            calls.pop(effects.poppedByUnwinder(block), outgoing);
        } else if (result != null) {
            outgoing.registers[abi.result()] = result;
        }
        return outgoing;
    }

    /** Returns whether {@code block} must run again. */
    private boolean arrive(int block, TypeState arriving, List<@Nullable TypeState> onEntry) {
        TypeState known = onEntry.get(block);
        if (known == null || (predecessors.count(block) == 1 && block != function.entryBlock())) {
            onEntry.set(block, arriving);
            return true;
        }
        return known.join(arriving, flows::lose);
    }

    /** Returns the result of the call that ends the block, if it ends in one that gives a result. */
    private @Nullable AbstractTypeSet runBlock(int block, TypeState state) {
        AbstractTypeSet target = steps.run(function, block, state);
        FlowKind flow = function.flow(block);
        Indirect how = function.indirect(block);
        boolean open = how != null && how.callsOthers();
        if (how != null && open) {
            target = how.register() >= 0 ? throughThunk(how, state) : target;
            targets.put(block, target);
        }
        if (flow == FlowKind.RETURN) {
            calls.leave(state);
        } else if (flow == FlowKind.SYSTEM_CALL) {
            abi.arguments().forEach(register -> memory.lose(state.registers[register], state));
            memory.forgetShared(state);
            return AbstractTypeSet.DATA;
        } else if (flow.isCall()) {
            return call(block, target, state);
        } else if (open || function.calleeCount(block) > 0) {
            calls.call(block, target, state);
        }
        return null;
    }

    private AbstractTypeSet throughThunk(Indirect how, TypeState state) {
        AbstractTypeSet held = state.registers[how.register()];
        return how.load().isPresent() ? AbstractTypeSet.UNKNOWN : held;
    }

    /**
     * A helper that the compiler made, such as one that reads the program counter, has no entry and is run in place.
     */
    private @Nullable AbstractTypeSet call(int block, AbstractTypeSet target, TypeState state) {
        Effect effect = effects.of(block, 0);
        Range body = effect.body();
        if (body != null && calls.isUndescribed(block)) {
            steps.runInPlace(function.last(block), body, state);
            return null;
        }
        AbstractTypeSet result = calls.call(block, target, state);
        calls.afterCall(effect, state);
        return (effect.clobbered() & Abi.bit(abi.result())) != 0 ? result : null;
    }
}
