package org.landfall.lift.llvm;

import java.util.Collections;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Op;

/** Writes pure operations into one block, and folds constants and identities to keep the module small. */
public record ArithmeticWriter(Body body, BasicBlock block) {

    public LlvmValue binary(Op op, LlvmType type, LlvmValue left, LlvmValue right) {
        boolean foldable = type.isSmallInteger()
                && left.type().equals(type)
                && right.type().equals(type);
        LlvmValue folded = foldable ? fold(op, left, right) : null;
        return folded != null ? folded : emit(mnemonic(op), type, type, left, right);
    }

    private static @Nullable LlvmValue fold(Op op, LlvmValue left, LlvmValue right) {
        if (left.isConstant() && !right.isConstant() && op != Op.SUBTRACT) {
            return fold(op, right, left);
        } else if (left.equals(right) && (op == Op.AND || op == Op.OR)) {
            return left;
        } else if (!right.isConstant()) {
            return null;
        } else if (op == Op.ADD || op == Op.SUBTRACT) {
            return left.plus(op == Op.ADD ? right.offset() : -right.offset());
        } else if (left.isConstant()) {
            return LlvmValue.constant(left.type(), evaluate(op, left.offset(), right.offset()));
        }
        long neutral = op == Op.MULTIPLY ? 1 : op == Op.AND ? -1 : 0;
        return right.is(neutral) ? left : null;
    }

    private static long evaluate(Op op, long left, long right) {
        return switch (op) {
            case MULTIPLY -> left * right;
            case AND -> left & right;
            case OR -> left | right;
            default -> left ^ right;
        };
    }

    public static String mnemonic(Op op) {
        return switch (op) {
            case ATOMIC_EXCHANGE -> "xchg";
            case ADD -> "add";
            case SUBTRACT -> "sub";
            case MULTIPLY -> "mul";
            case AND -> "and";
            case OR -> "or";
            case XOR -> "xor";
            case SHIFT_LEFT -> "shl";
            case SHIFT_RIGHT -> "lshr";
            case SIGNED_SHIFT_RIGHT -> "ashr";
            case FLOAT_ADD -> "fadd";
            case FLOAT_SUBTRACT -> "fsub";
            case FLOAT_MULTIPLY -> "fmul";
            case FLOAT_DIVIDE -> "fdiv";
            case EQUAL -> "icmp eq";
            case UNSIGNED_LESS -> "icmp ult";
            case SIGNED_LESS -> "icmp slt";
            case FLOAT_EQUAL -> "fcmp oeq";
            case FLOAT_LESS -> "fcmp olt";
            case FLOAT_AT_MOST -> "fcmp ole";
            case FLOAT_UNORDERED -> "fcmp uno";
            default -> throw new IllegalArgumentException(op.toString());
        };
    }

    private LlvmValue emit(String mnemonic, LlvmType result, LlvmType type, LlvmValue left, LlvmValue right) {
        return block.compute(result, mnemonic + " " + block.typed(left, type) + ", " + block.text(right, type));
    }

    public LlvmValue compare(Op op, LlvmType type, LlvmValue left, LlvmValue right) {
        if (op == Op.UNSIGNED_LESS && type.isSmallInteger() && left.isConstant() && right.isConstant()) {
            return LlvmValue.constant(
                    LlvmType.BIT, Long.compareUnsigned(left.unsigned(), right.unsigned()) < 0 ? 1 : 0);
        }
        return emit(mnemonic(op), LlvmType.integers(type.lanes(), type.lanes()), type, left, right);
    }

    /** LLVM leaves a shift by the width or more undefined, so one that is not {@code bounded} needs a guard. */
    public LlvmValue shift(Op op, LlvmType type, LlvmValue value, LlvmValue count, boolean bounded) {
        LlvmValue each = type.lanes() > 1 && count.origin() != null ? count.origin() : count;
        if (each.is(0)) {
            return value;
        } else if (bounded || (each.isConstant() && Long.compareUnsigned(each.unsigned(), type.laneBits()) < 0)) {
            return emit(mnemonic(op), type, type, value, count);
        }
        LlvmValue emptied = op == Op.SIGNED_SHIFT_RIGHT
                ? emit(mnemonic(op), type, type, value, constant(type, type.laneBits() - 1))
                : LlvmValue.constant(type, 0);
        LlvmValue inRange = compare(Op.UNSIGNED_LESS, type, count, constant(type, type.laneBits()));
        return select(type, inRange, emit(mnemonic(op), type, type, value, count), emptied);
    }

    public LlvmValue select(LlvmType type, LlvmValue condition, LlvmValue ifTrue, LlvmValue ifFalse) {
        if (condition.isConstant()) {
            return condition.is(0) ? ifFalse : ifTrue;
        }
        String test = block.typed(condition, LlvmType.integers(type.lanes(), type.lanes()));
        return block.compute(
                type, "select " + test + ", " + block.typed(ifTrue, type) + ", " + block.typed(ifFalse, type));
    }

    public LlvmValue resize(Op op, LlvmType from, LlvmType to, LlvmValue value) {
        if (value.isConstant() && from.isSmallInteger() && to.isSmallInteger()) {
            return LlvmValue.constant(to, op == Op.SIGN_EXTEND ? value.offset() : value.unsigned());
        }
        LlvmValue origin = op == Op.TRUNCATE && from.lanes() == 1 ? value.origin() : null;
        if (origin != null && value.type().equals(from) && origin.type().bits() == to.bits()) {
            return origin;
        }
        LlvmValue result =
                convert(op == Op.TRUNCATE ? "trunc" : op == Op.ZERO_EXTEND ? "zext" : "sext", from, to, value);
        return op == Op.ZERO_EXTEND && from.lanes() == 1 ? result.from(value) : result;
    }

    public LlvmValue convert(String mnemonic, LlvmType from, LlvmType to, LlvmValue value) {
        return block.compute(to, mnemonic + " " + block.typed(value, from) + " to " + to);
    }

    /** LLVM leaves the conversion of a number that does not fit undefined. */
    public LlvmValue toInteger(LlvmType from, LlvmType to, LlvmValue value) {
        double limit = Math.scalb(1.0, to.laneBits() - 1);
        LlvmValue size = intrinsic("fabs", from, value, false);
        LlvmValue bound = repeated(from, "0x" + Long.toHexString(Double.doubleToLongBits(limit)));
        LlvmValue fits = compare(Op.FLOAT_LESS, from, size, bound);
        return select(to, fits, convert("fptosi", from, to, value), constant(to, -1L << (to.laneBits() - 1)));
    }

    /** With {@code definedAtZero}, passes the {@code i1 false} that defines {@code ctlz} and {@code cttz} for zero */
    public LlvmValue intrinsic(String name, LlvmType type, LlvmValue value, boolean definedAtZero) {
        String callee = type + " @llvm." + name + "." + type.suffix();
        body.declare("declare " + callee + "(" + type + (definedAtZero ? ", i1)" : ")"));
        return block.compute(
                type, "call " + callee + "(" + block.typed(value, type) + (definedAtZero ? ", i1 false)" : ")"));
    }

    public LlvmValue evenParity(LlvmValue value, LlvmType type) {
        LlvmValue odd = convert("trunc", type, LlvmType.BIT, intrinsic("ctpop", type, value, false));
        return binary(Op.XOR, LlvmType.BIT, odd, LlvmValue.constant(LlvmType.BIT, 1));
    }

    private LlvmValue constant(LlvmType type, long each) {
        LlvmValue lane = LlvmValue.constant(type.lane(), each);
        return type.lanes() == 1 ? lane : splat(type, lane);
    }

    private static LlvmValue repeated(LlvmType type, String lane) {
        String all = String.join(", ", Collections.nCopies(type.lanes(), type.lane() + " " + lane));
        return LlvmValue.named(type, type.lanes() == 1 ? lane : "<" + all + ">");
    }

    public LlvmValue splat(LlvmType type, LlvmValue lane) {
        if (lane.is(0)) {
            return LlvmValue.constant(type, 0);
        } else if (lane.isConstant()) {
            return repeated(type, Long.toString(lane.offset())).from(lane);
        }
        LlvmValue first = insert(type, LlvmValue.constant(type, 0), 0, lane);
        return shuffle(type, first, first, new int[type.lanes()]);
    }

    public LlvmValue extract(LlvmType vector, LlvmValue value, long lane) {
        return value.is(0)
                ? LlvmValue.constant(vector.lane(), 0)
                : block.compute(vector.lane(), "extractelement " + block.typed(value, vector) + ", i32 " + lane);
    }

    public LlvmValue insert(LlvmType vector, LlvmValue into, long lane, LlvmValue value) {
        String operands = block.typed(into, vector) + ", " + block.typed(value, vector.lane());
        return block.compute(vector, "insertelement " + operands + ", i32 " + lane);
    }

    public LlvmValue shuffle(LlvmType type, LlvmValue first, LlvmValue second, int[] order) {
        StringJoiner mask = new StringJoiner(", ", "<" + order.length + " x i32> <", ">");
        for (int lane : order) {
            mask.add("i32 " + lane);
        }
        String operands = block.typed(first, type) + ", " + block.typed(second, type);
        return block.compute(
                new LlvmType(false, type.laneBits(), order.length), "shufflevector " + operands + ", " + mask);
    }
}
