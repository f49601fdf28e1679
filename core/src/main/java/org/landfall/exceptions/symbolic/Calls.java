package org.landfall.exceptions.symbolic;

import java.util.List;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.Effects;
import org.landfall.ir.Abi;
import org.landfall.runtime.Role;
import org.landfall.support.Range;
import org.landfall.values.Bits;
import org.landfall.values.CallEffects;
import org.landfall.values.Term;
import org.landfall.values.Terms;

/** Carries a {@link Snapshot} over the calls of one function. */
final class Calls {
    /** What a callee may write through a pointer that was put in memory. */
    private static final int ESCAPED_WORDS = 4;

    /** Beyond this many, the oldest are taken for dead. */
    private static final int MAX_ESCAPED = 32;

    private final FunctionCfg function;
    private final Effects effects;
    private final SnapshotRunner runner;
    private final LongFunction<@Nullable Behaviour> behaviours;
    private final Symbolism symbols;
    private final Abi abi;

    /** Whether any call has run code that is not known. */
    boolean isOpen;

    Calls(Effects effects, SnapshotRunner runner, LongFunction<@Nullable Behaviour> behaviours, Symbolism symbols) {
        this.function = effects.function();
        this.effects = effects;
        this.runner = runner;
        this.behaviours = behaviours;
        this.symbols = symbols;
        abi = symbols.abi;
    }

    /** The state once the block's call has returned, or null if it cannot. */
    @Nullable
    Snapshot returned(int block, Snapshot before) {
        long callee = function.onlyCallee(block);
        CallEffects.Effect effect = effects.of(block, 0);
        Snapshot state = before.copy();
        Range body = effect.body();
        if (body != null) {
            runner.runCallee(body, state);
            return state;
        }
        Behaviour behaviour = behaviours.apply(callee);
        Substitution restated = new Substitution(before, symbols);
        write(state, callee, behaviour, restated, true);
        leaveCallee(state, effect.clobbered(), effect.popped());
        if (effect.returnsTwice()) {
            state.store
                    .overlays()
                    .forEach((base, overlay) -> state.store.set(base, state.store.blurred(base, overlay)));
        }
        if (behaviour == null) {
            state.registers[abi.result()] = resultOf(callee, before);
            return state;
        }
        List<Integer> results = Behaviour.resultRegisters(abi);
        for (int index = 0; index < results.size(); index++) {
            state.registers[results.get(index)] =
                    restated.apply(behaviour.results().get(index));
        }
        state.path = state.path.and(behaviour.ensures(), restated);
        return state.path.isFalse() ? null : state;
    }

    /** The state at the landing pad. */
    Snapshot unwound(int block, Snapshot before) {
        Snapshot state = before.copy();
        long callee = function.onlyCallee(block);
        write(state, callee, behaviours.apply(callee), new Substitution(before, symbols), false);
        leaveCallee(state, abi.callerSaved(), effects.poppedByUnwinder(block));
        setInFlight(state, 1);
        state.tests = List.of();
        return state;
    }

    /** The state at the pad of an instruction that traps, which may be any of its block. */
    Snapshot trapped(Snapshot atEnd) {
        Snapshot state = atEnd.copy();
        state.extras.clear();
        for (int register = 0; register < abi.registerCount(); register++) {
            state.registers[register] = register == abi.stackPointer() ? atEnd.registers[register] : null;
        }
        state.store.blurConstants(base -> true);
        setInFlight(state, 1);
        state.tests = List.of();
        return state;
    }

    private void write(
            Snapshot state, long callee, @Nullable Behaviour behaviour, Substitution restated, boolean returned) {
        boolean runsUnknownCode;
        if (behaviour == null) {
            ArmedStreams.observe(state, symbols.code.image().nameAt(callee));
            runsUnknownCode = OpaqueCalls.write(state, callee);
        } else {
            runsUnknownCode = behaviour.isOpen();
        }
        if (runsUnknownCode) {
            isOpen = true;
            state.store.blurConstants(base -> !symbols.isFrame(base));
            runner.escaped.stream()
                    .skip(Math.max(0, runner.escaped.size() - MAX_ESCAPED))
                    .forEach(address -> state.store.blur(address, (long) ESCAPED_WORDS * abi.wordSize()));
        }
        if (behaviour != null) {
            behaviour.write(state, restated, returned, runner);
        } else if (symbols.code.models().roleAt(callee) == Role.BEGIN_CATCH) {
            setInFlight(state, 0);
        }
    }

    private void setInFlight(Snapshot state, int more) {
        state.registers[abi.registerCount()] = Terms.plus(symbols.inFlight, more);
    }

    private Term resultOf(long callee, Snapshot before) {
        String name = symbols.code.image().nameAt(callee);
        Term count = before.registers[abi.registerCount()];
        if (count == null || !name.contains("uncaught_exception")) {
            return symbols.result(Bits.low(abi.wordBits()), before.argument(0), before.argument(1));
        }
        return name.contains("uncaught_exceptions")
                ? count
                : Terms.compare(Term.Kind.UNSIGNED_LESS, Terms.ZERO, count, Integer.SIZE);
    }

    private void leaveCallee(Snapshot state, long clobbered, long popped) {
        for (int register = 0; register < abi.registerCount(); register++) {
            if ((clobbered & Abi.bit(register)) != 0) {
                state.registers[register] = null;
            }
        }
        state.extras.clear();
        Term pointer = state.registers[abi.stackPointer()];
        if (pointer != null) {
            state.registers[abi.stackPointer()] = symbols.plus(pointer, abi.returnAddressSize() + popped);
        }
    }
}
