package org.landfall.calls.facts;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.Source.Kind;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.query.Effects;
import org.landfall.ir.Abi;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.PointerModel;
import org.landfall.runtime.PointerModels;
import org.landfall.runtime.Role;

/** Turns the calls and returns that end blocks into facts, and applies their effects to the caller. */
record CallReader(Effects effects, LocalMemory memory, boolean bindsImports) {
    private Abi abi() {
        return effects.code().abi();
    }

    /** {@code jumped} is where the instruction itself transfers to. */
    void call(int block, LocalState state, Pointer jumped) {
        FunctionCfg function = effects.function();
        Pointer[] arguments = arguments(state);
        PointerModel model = PointerModels.at(effects.code().image(), function.onlyCallee(block));
        if (model != null && model.copies() && arguments.length > 1) {
            memory.copy(state, argument(state, 0), argument(state, 1), argument(state, 2));
        }
        Pointer target = function.isOpen(block) ? memory.share(state, target(block, state, jumped)) : Pointer.NOTHING;
        CallFact call = null;
        if (matters(function.onlyCallee(block), model, arguments)) {
            call = new CallFact(
                    memory.facts().callCount(),
                    block,
                    function.onlyCallee(block),
                    target,
                    arguments,
                    available(state),
                    meant(state));
            memory.facts().call(call);
        }
        if (function.flow(block).isCall()) {
            afterCall(block, arguments, state);
            state.registers[abi().result()] = memory.facts().result(call, 0);
            state.registers[abi().selectorRegister()] = memory.facts().result(call, 1);
        } else {
            memory.facts().returns(0, memory.facts().result(call, 0));
            memory.facts().returns(1, memory.facts().result(call, 1));
        }
    }

    /** Many calls go to imports that move no pointer, and show nothing about a parameter or an address. */
    private boolean matters(long callee, @Nullable PointerModel model, Pointer[] arguments) {
        if (bindsImports || !effects.code().image().imports().contains(callee) || (model != null && !model.frees())) {
            return true;
        }
        for (Pointer argument : arguments) {
            if (argument.is(Kind.PARAMETER) || argument.is(Kind.ADDRESS) || argument.is(Kind.JOIN)) {
                return true;
            }
        }
        FunctionModel described = effects.code().models().at(callee);
        return described != null
                && (described.role() != Role.NONE
                        || described.callbacks().stream().anyMatch(callback -> callback.argument() != Callback.ANY));
    }

    void returns(LocalState state) {
        memory.facts().returns(0, memory.share(state, state.registers[abi().result()]));
        memory.facts().returns(1, memory.share(state, state.registers[abi().selectorRegister()]));
    }

    private Pointer target(int block, LocalState state, Pointer jumped) {
        Indirect how = Objects.requireNonNull(effects.function().indirect(block));
        if (how.register() < 0) {
            return jumped;
        }
        Pointer base = state.registers[how.register()];
        return how.load().isPresent() ? memory.load(state, base.plus(how.load().getAsLong())) : base;
    }

    private Pointer[] arguments(LocalState state) {
        Pointer[] arguments = new Pointer[memory.parameters().count()];
        int count = 0;
        for (int position = 0; position < arguments.length; position++) {
            arguments[position] = memory.pass(state, argument(state, position), position);
            count = arguments[position].isExactly(Kind.NOTHING) ? count : position + 1;
        }
        return Arrays.copyOf(arguments, count);
    }

    /** The stack holds arguments only once the registers are used up. */
    private Pointer argument(LocalState state, int position) {
        Parameters parameters = memory.parameters();
        int register = parameters.register(position);
        if (register >= 0) {
            return state.isStale(register) ? Pointer.NOTHING : state.registers[register];
        } else if (available(state) < parameters.inRegisters()) {
            return Pointer.NOTHING;
        }
        long offset = state.registers[abi().stackPointer()].offset() + parameters.stackOffset(position);
        boolean isKnown = state.slots.get(offset) != null || parameters.atStackOffset(offset) == position;
        return isKnown ? memory.loadSlot(state, offset) : Pointer.NOTHING;
    }

    private int available(LocalState state) {
        int count = memory.parameters().inRegisters();
        while (count > 0 && state.isStale(memory.parameters().register(count - 1))) {
            count--;
        }
        return count;
    }

    private int meant(LocalState state) {
        int positions = 0;
        for (int position = 0; position < memory.parameters().inRegisters(); position++) {
            if ((state.unread & Abi.bit(memory.parameters().register(position))) != 0) {
                positions |= 1 << position;
            }
        }
        return positions;
    }

    /** Other registers keep their values: code reads one again only if the compiler knew that the callee keeps it. */
    private void afterCall(int block, Pointer[] arguments, LocalState state) {
        Abi abi = abi();
        long popped = abi.arguments().isEmpty() ? effects.of(block, 0).popped() : 0;
        Pointer top = state.registers[abi.stackPointer()].plus(abi.returnAddressSize() + popped);
        state.registers[abi.stackPointer()] = top;
        state.slots.remove(Integer.MIN_VALUE, top.offset());
        state.slots.remove(KnownWords.VECTORS, Integer.MAX_VALUE);
        for (Pointer argument : arguments) {
            if (argument.is(Kind.FRAME) || (argument.mayPoint() && argument.source() == state.frame.source())) {
                memory.afterPassing(state, argument);
            }
        }

        state.stale = abi.callerSaved() & ~Abi.bit(abi.result());
        state.unread = 0;
    }

    /** The state in which the call that ends {@code block} unwinds to its pad. */
    LocalState unwound(int block, LocalState returned) {
        LocalState state = new LocalState(returned);
        int stack = abi().stackPointer();
        state.registers[stack] = state.registers[stack].plus(effects.poppedByUnwinder(block));
        state.registers[abi().exceptionRegister()] = Pointer.NOTHING;
        state.registers[abi().selectorRegister()] = Pointer.NOTHING;
        return state;
    }
}
