package org.landfall.calls.facts;

import org.landfall.calls.facts.Source.Kind;
import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.OpEvaluator;
import org.landfall.ir.Ops;

/** Runs the operations of a block over {@link Pointer}s. */
final class PointerEvaluator extends OpEvaluator<Pointer> {
    /** What the stack is taken to grow by when it is aligned, or by an amount that is not known. */
    private static final int STACK_GAP = 1 << 12;
    /** The bits that alignment clears and tags set. */
    private static final int LOW_BITS = 0x3f;

    private static final Pointer BIT = Pointer.eitherNumber(0, 1);

    private final Abi abi;
    private final ConstantAddresses addresses;
    private LocalMemory memory;
    private LocalState state;
    private Pointer target = Pointer.NOTHING;

    PointerEvaluator(Abi abi, LocalMemory memory) {
        this.abi = abi;
        this.memory = memory;
        addresses = memory.addresses();
        state = new LocalState(0);
    }

    /** Runs the operations from {@code first} up to {@code end}, and returns where the last of them transfers to. */
    Pointer run(Ops operations, int first, int end, LocalState changed, LocalMemory through) {
        state = changed;
        memory = through;
        target = Pointer.NOTHING;
        evaluate(operations, first, end, null);
        return target;
    }

    @Override
    protected Pointer read(int register, int index) {
        state.unread &= ~Abi.bit(register);
        return state.registers[register];
    }

    @Override
    protected void write(int register, Pointer value, int index) {
        if (ops.width(index) == 1) {
            return;
        } else if (ops.operandOp(index, 0) == Op.GET) {
            memory.facts().use(value);
        }
        if (register != abi.stackPointer() || value.is(Kind.STACK)) {
            state.registers[register] = value;
        }
        state.stale &= ~Abi.bit(register);
        state.unread = isTopOfStack(ops.operand(index, 0))
                ? state.unread & ~Abi.bit(register)
                : state.unread | Abi.bit(register);
    }

    /** Compilers pop into a dead register to drop a word. */
    private boolean isTopOfStack(int value) {
        return ops.op(value) == Op.LOAD
                && ops.operandOp(value, 0) == Op.GET
                && ops.registerOf(ops.operand(value, 0)) == abi.stackPointer();
    }

    @Override
    protected Pointer compute(Op op, int index) {
        if (ops.width(index) == 1) {
            if (op == Op.EQUAL) {
                memory.facts().compare(operand(index, 0), operand(index, 1));
                memory.facts().compare(operand(index, 1), operand(index, 0));
            }
            return Pointer.NOTHING;
        }
        return switch (op) {
            case CONSTANT -> addresses.constant(ops.constantOf(index));
            case ADDRESS -> Pointer.address(ops.constantOf(index));
            case GET_EXTRA -> memory.loadSlot(state, KnownWords.VECTORS + ops.constantOf(index));
            case LOAD -> load(used(index, 0), ops.width(index));
            case ZERO_EXTEND, SIGN_EXTEND, TRUNCATE ->
                ops.width(ops.operand(index, 0)) == 1
                        ? Pointer.eitherNumber(0, op == Op.SIGN_EXTEND ? -1 : 1)
                        : resized(used(index, 0));
            case ADD -> addition(index);
            case SUBTRACT -> difference(used(index, 0), used(index, 1));
            case MULTIPLY -> product(used(index, 0), used(index, 1));
            case SHIFT_LEFT -> shifted(used(index, 0), operand(index, 1));
            case SHIFT_RIGHT -> operand(index, 1).equals(Pointer.number(ops.width(index) - 1)) ? BIT : Pointer.NOTHING;
            case AND -> masked(operand(index, 0), operand(index, 1));
            case OR -> tagged(operand(index, 0), operand(index, 1));
            case XOR ->
                operand(index, 0).equals(BIT) && operand(index, 1).equals(Pointer.number(1)) ? BIT : Pointer.NOTHING;
            case SELECT -> either(operand(index, 1), operand(index, 2));
            default -> Pointer.NOTHING;
        };
    }

    @Override
    protected void perform(Op op, int index) {
        switch (op) {
            case STORE -> store(used(index, 0), operand(index, 1), ops.width(index));
            case CLOBBER -> memory.overwrite(state, operand(index, 0), ops.constantOf(index));
            case PUT_EXTRA -> memory.setSlot(state, KnownWords.VECTORS + ops.constantOf(index), operand(index, 0));
            case COPY ->
                memory.copy(
                        state,
                        operand(index, 0),
                        operand(index, 1),
                        product(operand(index, 2), Pointer.number(ops.width(index) / Byte.SIZE)));
            case TARGET -> target = used(index, 0);
            default -> {}
        }
    }

    private Pointer used(int index, int position) {
        Pointer value = operand(index, position);
        memory.facts().use(value);
        return value;
    }

    private Pointer load(Pointer address, int width) {
        return width == abi.wordBits() ? memory.load(state, address) : Pointer.NOTHING;
    }

    private void store(Pointer address, Pointer value, int width) {
        if (width == abi.wordBits()) {
            memory.store(state, address, value);
        } else {
            memory.overwrite(state, address, width / Byte.SIZE);
        }
    }

    /** Only a fixed address fits in part of a word. */
    private static Pointer resized(Pointer value) {
        return !value.mayPoint() || value.is(Kind.ADDRESS) ? value : Pointer.NOTHING;
    }

    /** Compilers multiply by 3, 5 and 9 by adding a register to a multiple of itself. */
    private Pointer addition(int index) {
        Pointer left = used(index, 0);
        Pointer right = used(index, 1);
        long scale = scaleOf(withoutZero(ops.operand(index, 0)), ops.operand(index, 1));
        return scale == 0 ? sum(left, right) : product(left, Pointer.number(scale + 1));
    }

    /** An address without a displacement is lowered as a sum with zero. */
    private int withoutZero(int index) {
        boolean addsZero = ops.op(index) == Op.ADD
                && ops.operandOp(index, 1) == Op.CONSTANT
                && ops.constantOf(ops.operand(index, 1)) == 0;
        return addsZero ? ops.operand(index, 0) : index;
    }

    /** The constant by which {@code scaled} multiplies the register that {@code plain} reads, or 0. */
    private long scaleOf(int plain, int scaled) {
        Op op = ops.op(scaled);
        boolean scalesSame = (op == Op.MULTIPLY || op == Op.SHIFT_LEFT)
                && ops.op(plain) == Op.GET
                && ops.operandOp(scaled, 0) == Op.GET
                && ops.operandOp(scaled, 1) == Op.CONSTANT
                && ops.registerOf(plain) == ops.registerOf(ops.operand(scaled, 0));
        long amount = scalesSame ? ops.constantOf(ops.operand(scaled, 1)) : 0;
        return scalesSame && op == Op.SHIFT_LEFT ? 1L << amount : amount;
    }

    private Pointer sum(Pointer left, Pointer right) {
        if (right.is(Kind.NUMBER)) {
            return moved(left, right.offset());
        } else if (left.is(Kind.NUMBER)) {
            return moved(right, left.offset());
        } else if (!left.mayPoint() && !right.mayPoint()) {
            boolean doubles = left.equals(right);
            return Pointer.multipleOf(
                    doubles ? 2 * left.factor() : Pointer.commonFactor(left.factor(), right.factor()));
        } else if (right.is(Kind.TWO_NUMBERS) || left.is(Kind.TWO_NUMBERS)) {
            return left.mayPoint() ? eitherField(left, right) : eitherField(right, left);
        } else if (isDistanceIn(right, left)) {
            return memory.facts().virtualBase(left, right);
        } else if (isDistanceIn(left, right)) {
            return memory.facts().virtualBase(right, left);
        } else if (isBase(left) || !right.mayPoint()) {
            return element(left, right.factor());
        } else if (isBase(right) || !left.mayPoint()) {
            return element(right, left.factor());
        }
        // Either may be the index. That one leads nowhere.
        return left.source() == right.source()
                ? Pointer.NOTHING
                : element(memory.facts().either(left, right), 1);
    }

    /** Whether the value is loaded from before the address point of the object's vtable. */
    private static boolean isDistanceIn(Pointer value, Pointer object) {
        Pointer cell = value.isExactly(Kind.LOAD) ? value.source().address() : Pointer.NOTHING;
        return cell.is(Kind.LOAD)
                && cell.offset() < 0
                && cell.source().address().equals(object);
    }

    /** A search in a tree picks the left or the right child in this way. */
    private Pointer eitherField(Pointer record, Pointer offsets) {
        return either(record.plus(offsets.offset()), record.plus(offsets.offset() + offsets.stride()));
    }

    private static boolean isBase(Pointer value) {
        return value.is(Kind.ADDRESS) || value.is(Kind.STACK);
    }

    private Pointer element(Pointer array, long factor) {
        if (factor > 1 && factor % abi.wordSize() != 0) {
            return Pointer.NOTHING;
        }
        return array.indexed((int) Math.max(factor, Pointer.ANY_STRIDE));
    }

    private Pointer moved(Pointer value, long distance) {
        return switch (value.source().kind) {
            case NOTHING -> Pointer.multipleOf(Pointer.commonFactor(value.factor(), Math.abs(distance)));
            case NUMBER -> addresses.constant(value.offset() + distance);
            default -> value.plus(distance);
        };
    }

    private Pointer difference(Pointer left, Pointer right) {
        if (right.is(Kind.NUMBER)) {
            return moved(left, -right.offset());
        } else if (left.is(Kind.STACK) && !right.is(Kind.STACK)) {
            return left.plus(-STACK_GAP);
        }
        return left.mayPoint() && right.factor() > 1 ? element(left, right.factor()) : Pointer.NOTHING;
    }

    private Pointer product(Pointer value, Pointer factor) {
        if (!factor.is(Kind.NUMBER)) {
            return Pointer.NOTHING;
        } else if (value.is(Kind.NUMBER)) {
            return addresses.constant(value.offset() * factor.offset());
        }
        if (value.is(Kind.TWO_NUMBERS)) {
            return Pointer.eitherNumber(
                    value.offset() * factor.offset(), (value.offset() + value.stride()) * factor.offset());
        }
        return factor.offset() == 1 ? value : Pointer.multipleOf(value.factor() * factor.offset());
    }

    private Pointer shifted(Pointer value, Pointer count) {
        return count.is(Kind.NUMBER) ? product(value, Pointer.number(1L << count.offset())) : Pointer.NOTHING;
    }

    /** A mask of the whole low byte is how a write to that byte keeps the rest, so it is no use of the register. */
    private Pointer masked(Pointer value, Pointer mask) {
        if (!mask.is(Kind.NUMBER) || (byte) mask.offset() != 0) {
            memory.facts().use(value);
        }
        if (!mask.is(Kind.NUMBER)) {
            return Pointer.NOTHING;
        } else if (value.is(Kind.NUMBER)) {
            return Pointer.number(value.offset() & mask.offset());
        } else if (mask.offset() == 1 && !value.mayPoint()) {
            return BIT;
        } else if (!value.mayPoint() || (mask.offset() | LOW_BITS) != -1) {
            return Pointer.multipleOf(Long.lowestOneBit(mask.offset()));
        }
        return value.is(Kind.STACK)
                ? new Pointer(Source.STACK, (value.offset() - STACK_GAP) & mask.offset(), 0)
                : value;
    }

    private Pointer tagged(Pointer value, Pointer tag) {
        if (value.is(Kind.NUMBER) && tag.is(Kind.NUMBER)) {
            return addresses.constant(value.offset() | tag.offset());
        }
        boolean isTag = tag.is(Kind.NUMBER) && (tag.offset() & ~LOW_BITS) == 0;
        if (isTag && (value.is(Kind.STACK) || (value.is(Kind.TWO_NUMBERS) && value.offset() == 0))) {
            return value.plus(tag.offset());
        }
        // A move between registers may be spelled as an or.
        return value.equals(tag) || (isTag && value.mayPoint())
                ? value
                : value.isExactly(Kind.NUMBER) ? tag : Pointer.NOTHING;
    }

    private Pointer either(Pointer first, Pointer second) {
        Pointer simple = Joins.withoutJoin(first, second);
        return simple != null ? simple : memory.facts().either(memory.share(state, first), memory.share(state, second));
    }
}
