package org.landfall.ir;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A reusable buffer of straight-line operations. An operation's index names its value. */
public final class Ops {
    private static final int MAX_OPERANDS = 3;

    private Op[] ops = new Op[64];
    private int[] widths = new int[64];
    private int[] operands = new int[64 * MAX_OPERANDS];
    private long[] constants = new long[64];
    private int size;
    private final boolean exact;
    private final boolean followsCopies;
    private final boolean needsAllFlags;

    /** The texts and lane orders that some exact operations carry, indexed by their constants. */
    private final List<String> texts = new ArrayList<>(0);

    private final List<int[]> orders = new ArrayList<>(0);

    /** A buffer for analysis, where a front end may leave unknown what no analysis follows. */
    public Ops() {
        this(false, false, true);
    }

    private Ops(boolean exact, boolean followsCopies, boolean needsAllFlags) {
        this.needsAllFlags = needsAllFlags;
        this.exact = exact;
        this.followsCopies = followsCopies;
    }

    /**
     * A buffer for analysis that also shows how words are copied: each word of a vector register is an extra register
     * of its own, and a block move is a {@link Op#COPY}. Of the flags, a front end need only give tests for equality.
     */
    public static Ops withCopies() {
        return new Ops(false, true, false);
    }

    /** The same, with every flag. */
    public static Ops withCopiesAndFlags() {
        return new Ops(false, true, true);
    }

    public boolean needsAllFlags() {
        return needsAllFlags;
    }

    public boolean followsCopies() {
        return followsCopies;
    }

    /**
     * A buffer for the whole meaning of instructions. In it, only what the architecture leaves undefined is unknown.
     */
    public static Ops exact() {
        return new Ops(true, false, true);
    }

    public boolean isExact() {
        return exact;
    }

    public void clear() {
        size = 0;
        if (exact) {
            texts.clear();
            orders.clear();
        }
    }

    public int size() {
        return size;
    }

    public Op op(int index) {
        return ops[index];
    }

    public int width(int index) {
        return widths[index];
    }

    public int operand(int index, int position) {
        return operands[index * MAX_OPERANDS + position];
    }

    /** The number that a constant, an address or a clobber carries. */
    public long constantOf(int index) {
        return constants[index];
    }

    /** The operation that gives an operand. */
    public Op operandOp(int index, int position) {
        return ops[operand(index, position)];
    }

    /** The register that a get or a put names. */
    public int registerOf(int index) {
        return (int) constants[index];
    }

    public int constant(int width, long value) {
        return append(Op.CONSTANT, width, 0, 0, 0, width >= Long.SIZE ? value : value & ((1L << width) - 1));
    }

    public int address(int width, long address) {
        return append(Op.ADDRESS, width, 0, 0, 0, address);
    }

    public int unknown(int width) {
        return append(Op.UNKNOWN, width, 0, 0, 0, 0);
    }

    public int get(int width, int register) {
        return append(Op.GET, width, 0, 0, 0, register);
    }

    public int load(int width, int address) {
        return append(Op.LOAD, width, address, 0, 0, 0);
    }

    /** Arithmetic at the width of {@code left}. */
    public int binary(Op op, int left, int right) {
        return append(op, widths[left], left, right, 0, 0);
    }

    public int withConstant(Op op, int left, long right) {
        return binary(op, left, constant(widths[left], right));
    }

    public int compare(Op op, int left, int right) {
        return append(op, 1, left, right, 0, 0);
    }

    public int isZero(int value) {
        return compare(Op.EQUAL, value, constant(widths[value], 0));
    }

    public int isNegative(int value) {
        return compare(Op.SIGNED_LESS, value, constant(widths[value], 0));
    }

    public int not(int value) {
        return withConstant(Op.XOR, value, -1);
    }

    public int evenParity(int value) {
        return append(Op.EVEN_PARITY, 1, value, 0, 0, 0);
    }

    /** Truncates or zero-extends. */
    public int resize(int width, int value) {
        if (width == widths[value]) {
            return value;
        }
        return append(width < widths[value] ? Op.TRUNCATE : Op.ZERO_EXTEND, width, value, 0, 0, 0);
    }

    public int signExtend(int width, int value) {
        return width <= widths[value] ? resize(width, value) : append(Op.SIGN_EXTEND, width, value, 0, 0, 0);
    }

    public int select(int condition, int ifTrue, int ifFalse) {
        return append(Op.SELECT, widths[ifTrue], condition, ifTrue, ifFalse, 0);
    }

    public void put(int register, int value) {
        append(Op.PUT, widths[value], value, 0, 0, register);
    }

    public void store(int address, int value) {
        append(Op.STORE, widths[value], address, value, 0, 0);
    }

    public void clobber(int address, int bytes) {
        append(Op.CLOBBER, 0, address, 0, 0, bytes);
    }

    public void consume(int value) {
        append(Op.CONSUME, widths[value], value, 0, 0, 0);
    }

    public void target(int address) {
        append(Op.TARGET, widths[address], address, 0, 0, 0);
    }

    public void condition(int taken) {
        append(Op.CONDITION, 1, taken, 0, 0, 0);
    }

    /** Into how many equal lanes arithmetic, a comparison, a conversion or a selection splits its values. */
    public int lanesOf(int index) {
        return Math.max(1, (int) constants[index]);
    }

    public String textOf(int index) {
        return texts.get((int) constants[index]);
    }

    /** The lanes that a shuffle picks. */
    public int[] orderOf(int index) {
        return orders.get((int) constants[index]);
    }

    /** Any operation. {@code detail} is its count of lanes, or whatever else its constant stands for. */
    public int apply(Op op, int width, long detail, int... inputs) {
        int[] all = Arrays.copyOf(inputs, MAX_OPERANDS);
        return append(op, width, all[0], all[1], all[2], detail);
    }

    /** An operation that carries a text. */
    public int withText(Op op, int width, String text, int... inputs) {
        texts.add(text);
        return apply(op, width, texts.size() - 1, inputs);
    }

    public int unary(Op op, int value) {
        return append(op, widths[value], value, 0, 0, 0);
    }

    public int shuffle(int laneWidth, int first, int second, int... order) {
        orders.add(order);
        return append(Op.SHUFFLE, laneWidth * order.length, first, second, 0, orders.size() - 1);
    }

    public int extract(int width, int vector, int lane) {
        return append(Op.EXTRACT, width, vector, 0, 0, lane);
    }

    public int insert(int vector, int lane, int value) {
        return append(Op.INSERT, widths[vector], vector, value, 0, lane);
    }

    public int getExtra(int width, int register) {
        return append(Op.GET_EXTRA, width, 0, 0, 0, register);
    }

    public void putExtra(int register, int value) {
        append(Op.PUT_EXTRA, widths[value], value, 0, 0, register);
    }

    public void refuse(String reason) {
        withText(Op.REFUSE, 0, reason);
    }

    /** The mask of the registers that the operations write. */
    public long written() {
        long mask = 0;
        for (int index = 0; index < size; index++) {
            if (ops[index] == Op.PUT) {
                mask |= Abi.bit(registerOf(index));
            }
        }
        return mask;
    }

    private int append(Op op, int width, int first, int second, int third, long constant) {
        if (size == ops.length) {
            grow();
        }
        ops[size] = op;
        widths[size] = width;
        operands[size * MAX_OPERANDS] = first;
        operands[size * MAX_OPERANDS + 1] = second;
        operands[size * MAX_OPERANDS + 2] = third;
        constants[size] = constant;
        return size++;
    }

    private void grow() {
        ops = Arrays.copyOf(ops, 2 * size);
        widths = Arrays.copyOf(widths, 2 * size);
        operands = Arrays.copyOf(operands, 2 * size * MAX_OPERANDS);
        constants = Arrays.copyOf(constants, 2 * size);
    }
}
