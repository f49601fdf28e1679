package org.landfall.calls.inference;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.landfall.calls.holders.LooseFunctions;
import org.landfall.calls.holders.PointerFlows;
import org.landfall.calls.registers.Retention;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.calls.types.Holder;
import org.landfall.calls.types.Overriders;
import org.landfall.calls.types.Passing;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.dwarf.Signature;
import org.landfall.dwarf.Subprogram.CallSite;
import org.landfall.ir.Abi;
import org.landfall.support.Sorted;
import org.landfall.values.CallEffects.Effect;

/** Passes abstract types across the boundaries of one function: its entry, its calls and its returns. */
final class TypedCalls {
    /** How many words on the stack may be the arguments of a callee whose parameters are not all known. */
    private static final int MAX_STACK_ARGUMENTS = 8;

    private final TypedProgram typed;
    private final Abi abi;
    private final FunctionCfg function;

    private final TypedMemory memory;
    private final WorkerContext worker;
    private final List<Passing> own;
    private final boolean isThunk;
    private final Long2ObjectMap<Signature> described = new Long2ObjectOpenHashMap<>();

    TypedCalls(
            TypedProgram typed, FunctionCfg function, TypedMemory memory, List<CallSite> calls, WorkerContext worker) {
        this.worker = worker;
        this.typed = typed;
        this.abi = typed.abi;
        this.function = function;

        this.memory = memory;
        own = typed.passingOf(function.entry());
        isThunk = typed.isThunk(function.entry());
        calls.forEach(call -> described.put(call.returnAddress(), call.callee()));
    }

    TypeState onEntry() {
        TypeState state = new TypeState(abi.registerCount());
        state.bodyStackPointer = -abi.returnAddressSize();
        state.registers[abi.stackPointer()] = AbstractTypeSet.of(AbstractType.of(Kind.STACK, state.bodyStackPointer));
        int count =
                own.stream().mapToInt(passing -> passing.words().size()).min().orElse(0);
        for (int index = 0; index < count; index++) {
            List<AbstractType> options = new ArrayList<>();
            for (Passing passing : own) {
                options.add(passing.words().get(index));
            }
            AbstractTypeSet value = index == 0 && isThunk
                    ? typed.receiverOf(function.entry(), AbstractTypeSet.of(options))
                    : AbstractTypeSet.of(options);
            if (index < abi.arguments().size()) {
                state.registers[abi.arguments().get(index)] = value;
            } else {
                state.setSlot(stackOffset(index), value);
            }
        }
        return state;
    }

    /** From the stack pointer just before the call. */
    private long stackOffset(int index) {
        return abi.firstStackArgument() + (long) (index - abi.arguments().size()) * abi.wordSize();
    }

    /** Indirect calls, and other files, pass and receive pointers without knowing this function's holders. */
    void connectIfPointed(PointerFlows flows) {
        for (Passing passing : Sorted.contains(typed.pointed, function.entry()) ? own : List.<Passing>of()) {
            for (AbstractType word : passing.words()) {
                if (word.isCode()) {
                    flows.store(AbstractType.callable(word.type(), Holder.UNNAMED), List.of(word));
                }
            }
            if (passing.result().isCode()) {
                flows.store(
                        passing.result(),
                        List.of(AbstractType.callable(passing.result().type(), Holder.UNNAMED)));
            }
        }
    }

    void leave(TypeState state) {
        giveBack(state.registers[abi.result()], state);
        if (own.stream()
                .anyMatch(
                        passing -> !passing.returnsNothing() && passing.result().equals(AbstractType.UNKNOWN))) {
            memory.lose(state.registers[abi.selectorRegister()], state);
        }
    }

    private void giveBack(AbstractTypeSet value, TypeState state) {
        for (Passing passing : own) {
            if (!passing.returnsNothing()) {
                memory.move(value, List.of(passing.result()), state);
            }
        }
    }

    /** Hands over the arguments of the call or tail call that ends {@code block}, and returns its result. */
    AbstractTypeSet call(int block, AbstractTypeSet target, TypeState state) {
        boolean tail = !function.flow(block).isCall();
        List<AbstractType> results = new ArrayList<>(1);
        for (Passing passing : callees(block, target)) {
            pass(passing, function.onlyCallee(block), target, tail, state);
            results.add(passing.result());
        }
        AbstractTypeSet result = AbstractTypeSet.of(results);
        if (tail) {
            giveBack(result, state);
        }
        return result;
    }

    /** Forgets what the callee may change. */
    void afterCall(Effect effect, TypeState state) {
        long changed = effect.clobbered();
        for (int register = 0; register < state.registers.length; register++) {
            if ((changed & Abi.bit(register)) != 0) {
                state.registers[register] = AbstractTypeSet.UNKNOWN;
            }
        }
        state.settled = true;
        state.recentStores = 0;
        pop(effect.popped(), state);
        memory.forgetShared(state);
    }

    void pop(long bytes, TypeState state) {
        AbstractTypeSet stack = state.registers[abi.stackPointer()];
        if (bytes != 0 && stack.isExactly(Kind.STACK)) {
            state.registers[abi.stackPointer()] =
                    AbstractTypeSet.of(AbstractType.of(Kind.STACK, stack.offset() + bytes));
        }
    }

    boolean isUndescribed(int block) {
        return typed.subprogramsAt(function.onlyCallee(block)).isEmpty();
    }

    private List<Passing> callees(int block, AbstractTypeSet target) {
        List<Passing> found = new ArrayList<>(1);
        for (int index = 0; index < function.calleeCount(block); index++) {
            found.addAll(typed.passingOf(function.callee(block, index)));
        }
        Signature declared = described.get(function.end(block));
        if (declared != null
                && found.contains(Passing.UNKNOWN)
                && typed.image.imports().contains(function.onlyCallee(block))) {
            return List.of(Passing.of(declared, abi).outOfSight());
        }
        Indirect how = function.indirect(block);
        if (how != null && how.callsOthers()) {
            target.list().forEach(option -> found.addAll(throughPointer(option)));
        }
        return found.isEmpty()
                ? List.of(Passing.UNKNOWN)
                : found.stream().distinct().toList();
    }

    private List<Passing> throughPointer(AbstractType target) {
        Signature signature =
                switch (target.kind()) {
                    case CALLABLE -> target.type().signature();
                    case VIRTUAL -> Overriders.methodIn(target.type(), target.offset() / abi.wordSize());
                    default -> null;
                };
        if (signature != null) {
            // A pointer of a general type is cast before it is called, perhaps to one with more parameters.
            // Any pointer may lead to another file.
            Passing passing = Passing.of(signature, abi);
            return LooseFunctions.isGeneral(signature) ? List.of(Passing.UNKNOWN) : List.of(passing.outOfSight());
        } else if (target.kind() == Kind.FUNCTION) {
            return typed.passingOf(target.offset());
        }
        return target.isNull() || target.isPointer() ? List.of() : List.of(Passing.UNKNOWN);
    }

    private boolean mayKeep(long callee, int argument) {
        return argument >= abi.arguments().size()
                || Retention.mayKeep(
                        typed.program.code(), callee, Abi.bit(abi.arguments().get(argument)), worker);
    }

    private void pass(Passing passing, long callee, AbstractTypeSet target, boolean tail, TypeState state) {
        int known = passing.words().size();
        int count = passing.complete() ? known : Math.max(known, abi.arguments().size()) + MAX_STACK_ARGUMENTS;
        AbstractTypeSet stack = state.registers[abi.stackPointer()];
        for (int index = 0; index < count; index++) {
            AbstractTypeSet argument = AbstractTypeSet.UNKNOWN;
            if (index < abi.arguments().size()) {
                argument = state.registers[abi.arguments().get(index)];
            } else if (stack.isExactly(Kind.STACK)) {
                long offset = stack.offset() + (tail ? abi.returnAddressSize() : 0) + stackOffset(index);
                // A callee may overwrite its arguments, so what has survived a call is a spill and not an argument.
                boolean passed = tail || index < known || (state.recentStores & TypeState.storeBit(offset)) != 0;
                argument = passed ? state.slot(offset) : argument;
            }
            boolean untyped = index >= known || passing.words().get(index).isVague();
            if (untyped && argument.any(AbstractType::isCode) && !mayKeep(callee, index)) {
                argument = argument.only(option -> !option.isCode());
            }
            if (index < known) {
                memory.move(argument, List.of(passing.words().get(index)), state);
            } else {
                // The register that the call goes through is no argument.
                memory.lose(argument.equals(target) ? AbstractTypeSet.UNKNOWN : argument, state);
            }
        }
    }
}
