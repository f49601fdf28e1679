package org.landfall.values;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.values.Cells.Place;

/** The machine as a block's last instruction transfers control: a call has pushed its return address. */
public final class Point {
    private final Interpreter interpreter;
    private final Abi abi;
    private final State state;

    Point(Interpreter interpreter, State state) {
        this.interpreter = interpreter;
        this.abi = interpreter.abi;
        this.state = state;
    }

    public Value register(int register) {
        return value(state.registers[register]);
    }

    /** The low 32 bits of a register. */
    public Value lowHalf(int register) {
        return value(Terms.truncate(register(register).term(), Integer.SIZE));
    }

    /** The word in memory at {@code offset} from what {@code register} holds, or from 0 if that is negative. */
    public Value loadedAt(int register, long offset) {
        Term base = register < 0 ? Terms.ZERO : register(register).term();
        Term address = Terms.truncate(Terms.plus(base, offset), abi.wordBits());
        return value(Terms.load(address, abi.wordSize()));
    }

    /** The word that {@code pointer} points to. */
    public Value pointee(Value pointer) {
        Term stored = state.cells.get(Place.of(pointer.term().unwrapped(), abi.wordSize()));
        return value(stored != null ? stored : Terms.load(pointer.term(), abi.wordSize()));
    }

    /** The low 32 bits of the selector, in an interpretation of a pad. */
    public Value selector() {
        return value(Terms.truncate(interpreter.initial(abi.selectorRegister()), Integer.SIZE));
    }

    /** Where the jump, call or return goes. */
    public Value target() {
        return value(state.target);
    }

    /** An integer or pointer argument of the call or tail call, counted from 0. */
    public Value argument(int index) {
        if (index < abi.arguments().size()) {
            return register(abi.arguments().get(index));
        }
        Term pointer = state.registers[abi.stackPointer()];
        if (pointer == null) {
            return value(null);
        }
        long offset = abi.returnAddressSize()
                + abi.firstStackArgument()
                + (long) (index - abi.arguments().size()) * abi.wordSize();
        Term address =
                Terms.truncate(Terms.plus(pointer, offset), abi.wordBits()).unwrapped();
        return value(state.cells.get(Place.of(address, abi.wordSize())));
    }

    /** How far the stack has grown since the interpretation began, if that is a constant. */
    public OptionalLong stackHeight() {
        Term pointer = state.registers[abi.stackPointer()];
        if (pointer == null) {
            return OptionalLong.empty();
        }
        Term height = Terms.truncate(Terms.subtract(interpreter.initial(abi.stackPointer()), pointer), abi.wordBits());
        return height.is(Term.Kind.CONSTANT)
                ? OptionalLong.of(Bits.signExtend(height.number(), abi.wordBits()))
                : OptionalLong.empty();
    }

    /** Whether the return address that the interpretation began with now stands in memory outside the stack. */
    public boolean savedReturnAddress() {
        Term slot = interpreter.initial(abi.stackPointer());
        for (Cells.Cell cell : state.cells.list()) {
            boolean outside = (cell.place().base().inputs & slot.inputs) == 0;
            if (outside && cell.value().leaves().stream().anyMatch(this::isReturnAddress)) {
                return true;
            }
        }
        return false;
    }

    private boolean isReturnAddress(Term term) {
        if (abi.linkRegister() >= 0) {
            return term.equals(interpreter.initial(abi.linkRegister()));
        }
        return term.is(Term.Kind.LOAD) && term.left().equals(interpreter.initial(abi.stackPointer()));
    }

    /** The mask of the registers that no longer hold what they held when the interpretation began. */
    public long changed() {
        long mask = 0;
        for (int register = 0; register < abi.registerCount(); register++) {
            if (!interpreter.initial(register).equals(state.registers[register])) {
                mask |= Abi.bit(register);
            }
        }
        return mask;
    }

    private Value value(@Nullable Term term) {
        Term known = term == null ? Terms.unknown(Bits.low(abi.wordBits())) : term;
        return new Value(known, state.constraints, Value.NO_BLOCK, interpreter.memory);
    }
}
