package org.landfall.values;

import org.landfall.ir.Abi;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;

/** The transfer functions of edges: a branch adds its condition to the constraints, and a call has its effects. */
record Transfers(Abi abi, FlowGraph graph, CallEffects calls, Aliasing aliasing, BlockRunner runner) {
    State along(int block, EdgeKind kind, State before) {
        FlowKind flow = graph.flow(block);
        if (kind == EdgeKind.UNWIND) {
            return flow.isCall() ? unwound(block, before) : trapped(before);
        } else if (flow.isCall() && kind == EdgeKind.FALLTHROUGH) {
            return returned(block, before);
        } else if (flow == FlowKind.SYSTEM_CALL || flow == FlowKind.BREAKPOINT) {
            State state = before.copy();
            state.registers[abi.result()] = null;
            state.cells = aliasing.afterCall(state.cells);
            return state;
        } else if (!flow.isCall() && before.condition != null) {
            PathConstraints proven = before.constraints.assuming(before.condition, kind != EdgeKind.FALLTHROUGH);
            return new State(before.registers, before.cells, proven);
        }
        return before;
    }

    private State returned(int block, State before) {
        long target = before.target != null && before.target.is(Term.Kind.CONSTANT) ? before.target.number() : 0;
        CallEffects.Effect effect = calls.of(block, target);
        if (effect.body() != null) {
            return inlined(before, effect.body());
        }
        State state = afterCallee(before, effect.clobbered(), effect.popped());
        state.cells = effect.returnsTwice() ? Cells.NONE : aliasing.afterCall(state.cells);
        return state;
    }

    /** The flags are forgotten first: they are dead at a call, so the caller's block did not compute them. */
    private State inlined(State before, Range body) {
        State state = before.copy();
        for (int register = 0; register < state.registers.length; register++) {
            if ((abi.flags() & abi.callerSaved() & Abi.bit(register)) != 0) {
                state.registers[register] = null;
            }
        }
        runner.run(body.start(), body.end(), 0, state, aliasing);
        state.cells = state.cells.withoutGlobalNumbers();
        return state;
    }

    private State unwound(int block, State before) {
        State state = afterCallee(before, abi.callerSaved(), calls.poppedByUnwinder(block));
        state.cells = aliasing.afterCall(state.cells);
        return state;
    }

    private State afterCallee(State before, long clobbered, long popped) {
        State state = before.copy();
        for (int register = 0; register < state.registers.length; register++) {
            Term value = state.registers[register];
            if (value != null && (clobbered & Abi.bit(register)) != 0) {
                // With interprocedural register allocation, the compiler may know that the callee preserves it.
                boolean kept = register != abi.result() && Cells.isWorthKeeping(value);
                state.registers[register] = kept ? Terms.stale(value, abi.wordBits()) : null;
            }
        }
        moveStack(state, abi.returnAddressSize() + popped);
        return state;
    }

    /** The unwind edge of a fault. Any instruction of the block may have trapped, so only the stack pointer is kept. */
    private State trapped(State before) {
        State state = new State(new Term[abi.registerCount()]);
        state.registers[abi.stackPointer()] = before.registers[abi.stackPointer()];
        return state;
    }

    private void moveStack(State state, long bytes) {
        Term pointer = state.registers[abi.stackPointer()];
        if (pointer != null && bytes != 0) {
            state.registers[abi.stackPointer()] = Terms.truncate(Terms.plus(pointer, bytes), abi.wordBits());
        }
    }
}
