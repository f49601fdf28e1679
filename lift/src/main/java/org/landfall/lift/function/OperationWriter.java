package org.landfall.lift.function;

import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.lift.image.Linkage;
import org.landfall.lift.llvm.ArithmeticWriter;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;
import org.landfall.lift.plan.BlockCode;
import org.landfall.lift.plan.SlotValues;
import org.landfall.lift.plan.Slots;

/**
 * Writes the operations of one block as LLVM instructions. Every access to memory is volatile: machine code does not
 * say which plain loads another thread or a signal handler relies on.
 */
final class OperationWriter {
    private static final Op[] OPS = Op.values();

    private final Linkage linkage;
    private final Body body;
    private final BasicBlock block;
    private final BlockCode code;
    private final Ops ops;
    private final SlotValues slots;
    private final ArithmeticWriter arithmetic;
    private final LlvmValue[] values;
    private final List<Integer> inputs = new ArrayList<>();
    private final List<LlvmValue> storedAt = new ArrayList<>();

    OperationWriter(Linkage linkage, Body body, BasicBlock block, BlockCode code, SlotValues slots) {
        this.linkage = linkage;
        this.body = body;
        this.block = block;
        this.code = code;
        this.slots = slots;
        ops = code.ops;
        arithmetic = new ArithmeticWriter(body, block);
        values = new LlvmValue[ops.size()];
    }

    void write(long liveAfter) {
        boolean[] needed = code.needed(liveAfter);
        for (int index = 0; index < ops.size(); index++) {
            if (needed[index] && ops.op(index).isEffect()) {
                effect(index);
            } else if (needed[index] && ops.op(index) != Op.OUTPUT) {
                values[index] = value(index);
            }
        }
    }

    boolean storesAt(LlvmValue address) {
        return storedAt.contains(address);
    }

    /** Reads an undefined register as zero: any fixed value will do, but {@code undef} may differ at each use. */
    private LlvmValue operand(int index, int position) {
        LlvmValue value = values[ops.operand(index, position)];
        return value.isUndefined() ? LlvmValue.constant(value.type(), 0) : value;
    }

    private int operandWidth(int index) {
        return ops.width(ops.operand(index, 0));
    }

    private void effect(int index) {
        switch (ops.op(index)) {
            case PUT, PUT_EXTRA, TARGET, CONDITION ->
                slots.set(Slots.writtenBy(ops, index), values[ops.operand(index, 0)]);
            case STORE -> store(operand(index, 0), values[ops.operand(index, 1)]);
            case COPY -> block.add(helperCall("void", "copy", "strings.ll", ops.width(index), index, ""));
            case FILL -> block.add(helperCall("void", "fill", "strings.ll", ops.width(index), index, ""));
            case FENCE -> block.add("fence seq_cst");
            case INPUT -> inputs.add(index);
            case MACHINE_CODE -> machineCode(index);
            case REFUSE -> {
                BlockCode.Source source = code.sourceOf(index);
                body.refuse(block, source.address(), source.text() + ": " + ops.textOf(index));
            }
            default -> throw new IllegalStateException(ops.op(index) + " in exact operations");
        }
    }

    /** A store of an undefined register, such as the spill of an unused callee-saved one, is dropped. */
    private void store(LlvmValue address, LlvmValue value) {
        storedAt.add(address);
        if (!value.isUndefined()) {
            block.add(
                    "store volatile " + block.typed(value, value.type()) + ", " + block.pointer(address) + ", align 1");
        }
    }

    private LlvmValue value(int index) {
        int width = ops.width(index);
        LlvmType type = LlvmType.storage(width);
        return switch (ops.op(index)) {
            case CONSTANT -> LlvmValue.constant(LlvmType.integer(width), ops.constantOf(index));
            case ADDRESS -> linkage.address(ops.constantOf(index));
            case UNKNOWN -> undefinedFlag(width);
            case GET, GET_EXTRA -> slots.get(Slots.readBy(ops, index));
            case THREAD_POINTER -> block.compute(type, "load i64, ptr addrspace(257) null");
            case LOAD ->
                block.define(type, "load volatile " + type + ", " + block.pointer(operand(index, 0)) + ", align 1");
            case ATOMIC_UPDATE -> atomic(index, OPS[(int) ops.constantOf(index)]);
            case ATOMIC_EXCHANGE -> atomic(index, Op.ATOMIC_EXCHANGE);
            case COMPARE_EXCHANGE -> compareAndExchange(index, type);
            case UNSIGNED_DIVIDE -> divide(index, "udiv");
            case SIGNED_DIVIDE -> divide(index, "sdiv");
            case COMPARE_MEMORY -> search(index, "compare");
            case SCAN_MEMORY -> search(index, "scan");
            case EXTRACT, INSERT, SHUFFLE -> rearrange(index, operand(index, 0));
            default -> compute(index, operand(index, 0), ops.lanesOf(index));
        };
    }

    private static LlvmValue undefinedFlag(int width) {
        if (width != 1) {
            throw new IllegalStateException("an unknown value in exact operations");
        }
        return LlvmValue.constant(LlvmType.BIT, 0);
    }

    private LlvmValue rearrange(int index, LlvmValue vector) {
        int bits = operandWidth(index);
        if (ops.op(index) == Op.EXTRACT) {
            return arithmetic.extract(LlvmType.integers(bits, bits / ops.width(index)), vector, ops.constantOf(index));
        } else if (ops.op(index) == Op.INSERT) {
            LlvmValue lane = operand(index, 1);
            LlvmType given = lane.type();
            LlvmType type = new LlvmType(given.floating() && given.lanes() == 1, given.bits(), bits / given.bits());
            return arithmetic.insert(type, vector, ops.constantOf(index), lane);
        }
        int[] order = ops.orderOf(index);
        LlvmType type = LlvmType.integers(bits, bits / (ops.width(index) / order.length));
        return arithmetic.shuffle(type, vector, operand(index, 1), order);
    }

    private LlvmValue compute(int index, LlvmValue first, int lanes) {
        Op op = ops.op(index);
        LlvmType to = LlvmType.integers(ops.width(index), lanes);
        LlvmType from = LlvmType.integers(operandWidth(index), lanes);
        return switch (op) {
            case ADD, SUBTRACT, MULTIPLY, AND, OR, XOR -> arithmetic.binary(op, to, first, operand(index, 1));
            case SHIFT_LEFT, SHIFT_RIGHT, SIGNED_SHIFT_RIGHT ->
                arithmetic.shift(op, to, first, operand(index, 1), isBelow(ops.operand(index, 1), to.laneBits()));
            case EQUAL, UNSIGNED_LESS, SIGNED_LESS -> arithmetic.compare(op, from, first, operand(index, 1));
            case ZERO_EXTEND, SIGN_EXTEND, TRUNCATE -> arithmetic.resize(op, from, to, first);
            case SELECT -> arithmetic.select(to, first, operand(index, 1), operand(index, 2));
            case SPLAT -> arithmetic.splat(to, first);
            case EVEN_PARITY -> arithmetic.evenParity(first, from);
            case COUNT_ONES -> arithmetic.intrinsic("ctpop", to, first, false);
            case BYTE_SWAP -> arithmetic.intrinsic("bswap", to, first, false);
            case LEADING_ZEROS -> arithmetic.intrinsic("ctlz", to, first, true);
            case TRAILING_ZEROS -> arithmetic.intrinsic("cttz", to, first, true);
            default -> computeFloat(index, first, lanes);
        };
    }

    private LlvmValue computeFloat(int index, LlvmValue first, int lanes) {
        Op op = ops.op(index);
        LlvmType to = LlvmType.floats(ops.width(index), lanes);
        LlvmType from = LlvmType.floats(operandWidth(index), lanes);
        return switch (op) {
            case FLOAT_ADD, FLOAT_SUBTRACT, FLOAT_MULTIPLY -> arithmetic.binary(op, to, first, operand(index, 1));
            // The fence keeps LLVM from folding 0/0, whose sign it would get wrong.
            case FLOAT_DIVIDE ->
                arithmetic.binary(
                        op, to, first, arithmetic.intrinsic("arithmetic.fence", to, operand(index, 1), false));
            case FLOAT_SQUARE_ROOT -> arithmetic.intrinsic("sqrt", to, first, false);
            case FLOAT_RESIZE -> arithmetic.convert(to.bits() > from.bits() ? "fpext" : "fptrunc", from, to, first);
            case INTEGER_TO_FLOAT -> arithmetic.convert("sitofp", LlvmType.integers(from.bits(), lanes), to, first);
            case FLOAT_TO_INTEGER -> arithmetic.toInteger(from, LlvmType.integers(to.bits(), lanes), first);
            default -> arithmetic.compare(op, from, first, operand(index, 1));
        };
    }

    private boolean isBelow(int index, int limit) {
        int mask = ops.operand(index, 1);
        return ops.op(index) == Op.AND
                && ops.op(mask) == Op.CONSTANT
                && Long.compareUnsigned(ops.constantOf(mask), limit) < 0;
    }

    private LlvmValue atomic(int index, Op op) {
        LlvmType type = LlvmType.integer(ops.width(index));
        String operands = block.pointer(operand(index, 0)) + ", " + block.typed(operand(index, 1), type);
        return block.define(type, "atomicrmw volatile " + ArithmeticWriter.mnemonic(op) + " " + operands + " seq_cst");
    }

    private LlvmValue compareAndExchange(int index, LlvmType type) {
        String both = block.typed(operand(index, 1), type) + ", " + block.typed(operand(index, 2), type);
        String pair =
                block.define("cmpxchg volatile " + block.pointer(operand(index, 0)) + ", " + both + " seq_cst seq_cst");
        return block.compute(type, "extractvalue {" + type + ", i1} " + pair + ", 0");
    }

    private LlvmValue divide(int index, String helper) {
        LlvmType type = LlvmType.integer(ops.width(index));
        return block.define(type, helperCall(type.toString(), helper, "divide.ll", type.bits(), index, ""));
    }

    private LlvmValue search(int index, String helper) {
        int element = (int) ops.constantOf(index);
        String endsOnEqual = ", i1 " + (element < 0);
        return block.define(
                LlvmType.WORD, helperCall("i64", helper, "strings.ll", Math.abs(element), index, endsOnEqual));
    }

    /** A call of a runtime helper on the operation's operands. Adds the helper's {@code file} to the module. */
    private String helperCall(String result, String helper, String file, int bits, int index, String more) {
        body.declare(LlvmText.sized(file, bits));
        StringJoiner arguments = new StringJoiner(", ", "(", more + ")");
        for (int position = 0; position < ops.op(index).operands(); position++) {
            LlvmValue value = operand(index, position);
            arguments.add(block.typed(value, LlvmType.integer(value.type().bits())));
        }
        return "call " + result + " @landfall." + helper + "." + bits + arguments;
    }

    private void machineCode(int index) {
        List<Integer> outputs = outputsOf(index);
        StringJoiner constraints = new StringJoiner(",");
        List<String> types = new ArrayList<>();
        for (int output : outputs) {
            constraints.add("={" + ops.textOf(output) + "}");
            types.add(LlvmType.storage(ops.width(output)).toString());
        }
        StringJoiner arguments = new StringJoiner(", ", "(", ")");
        for (int input : inputs) {
            constraints.add("{" + ops.textOf(input) + "}");
            arguments.add(block.typed(operand(input, 0), LlvmType.storage(ops.width(input))));
        }
        inputs.clear();
        constraints.add("~{memory},~{flags},~{fpsr}");

        BlockCode.Source source = code.sourceOf(index);
        body.noteInlineAssembly(source.address(), source.text().replaceFirst("^(lock )?(\\w+).*", "$2"));
        String text = LlvmText.quoted((ops.textOf(index) + " # " + source.text()).replace("$", "$$"));
        String call = " asm sideeffect " + text + ", \"" + constraints + "\"" + arguments;
        receive(outputs, types, call);
    }

    private void receive(List<Integer> outputs, List<String> types, String call) {
        if (outputs.isEmpty()) {
            block.add("call void" + call);
            return;
        }
        String type = outputs.size() == 1 ? types.get(0) : "{" + String.join(", ", types) + "}";
        String result = block.define("call " + type + call);
        for (int field = 0; field < outputs.size(); field++) {
            int output = outputs.get(field);
            String name =
                    outputs.size() == 1 ? result : block.compute("extractvalue " + type + " " + result + ", " + field);
            values[output] = LlvmValue.named(LlvmType.storage(ops.width(output)), name);
        }
    }

    private List<Integer> outputsOf(int machineCode) {
        List<Integer> outputs = new ArrayList<>();
        for (int index = machineCode + 1; index < ops.size() && ops.op(index) != Op.MACHINE_CODE; index++) {
            if (ops.op(index) == Op.OUTPUT) {
                outputs.add(index);
            }
        }
        return outputs;
    }
}
