package org.landfall.lift.function;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Op;
import org.landfall.lift.llvm.ArithmeticWriter;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;
import org.landfall.lift.plan.Exit;
import org.landfall.lift.plan.Routine;
import org.landfall.lift.plan.SlotValues;
import org.landfall.lift.plan.Slots;
import org.landfall.lift.plan.Target;

/**
 * Writes the jump tables and computed gotos of one function. The program computes its target as it always did, and a
 * {@code switch} turns that address into a block.
 */
final class SwitchWriter {
    /** With more cases than this, addresses are mapped to dense numbers first, so that LLVM emits a jump table. */
    private static final int FEW_CASES = 4;

    private static final int MAX_SPAN = 1 << 16;

    private final FunctionWriter writer;
    private final Routine routine;
    private final FunctionCfg function;
    private final CallWriter calls;
    private final Map<Exit, Integer> uses = new HashMap<>();
    private final Map<Exit, Join> shared = new HashMap<>();
    private int tables;

    SwitchWriter(FunctionWriter writer, CallWriter calls) {
        this.writer = writer;
        this.calls = calls;
        routine = writer.routine;
        function = routine.function;
        for (int block : routine.order) {
            if (routine.exits[block] instanceof Exit.Switch table) {
                uses.merge(table, 1, Integer::sum);
            }
        }
    }

    /** Jumps with the same cases share one switch, or threaded code would have quadratically many edges. */
    void write(BasicBlock out, SlotValues slots, Exit.Switch table) {
        if (uses.getOrDefault(table, 0) == 1) {
            dispatch(out, slots, table);
            return;
        }
        Join join = shared.computeIfAbsent(table, key -> writer.newJoin(writer.body.newHelper("dispatch")));
        out.end("br " + join.from(out, slots));
        if (!join.isOpen()) {
            long live = Slots.mask(Slots.STACK, Slots.TARGET, Slots.SITE);
            for (Target jump : table.jumps()) {
                live |= writer.plan.liveness.liveAt(routine, jump);
            }
            dispatch(join.block, join.open(live, true), table);
        }
    }

    private void dispatch(BasicBlock out, SlotValues slots, Exit.Switch table) {
        List<Integer> cases = table.cases();
        long first = function.start(cases.get(0));
        long span = function.start(cases.get(cases.size() - 1)) - first + 1;
        ArithmeticWriter arithmetic = new ArithmeticWriter(writer.body, out);
        LlvmValue offset = arithmetic.binary(
                Op.SUBTRACT, LlvmType.WORD, slots.get(Slots.TARGET), writer.plan.linkage.address(first));
        boolean numbered = cases.size() > FEW_CASES && span < MAX_SPAN;
        LlvmValue key = numbered ? number(out, arithmetic, offset, cases, (int) span) : offset;

        StringJoiner list = new StringJoiner("\n    ", " [\n    ", "\n  ]");
        for (int index = 0; index < cases.size(); index++) {
            int block = cases.get(index);
            long value = numbered ? index + 1 : function.start(block) - first;
            list.add(out.typed(LlvmValue.constant(key.type(), value), key.type()) + ", "
                    + writer.join(block).from(out, slots));
        }
        BasicBlock other = writer.body.newHelper("nocase");
        if (table.mayLeave()) {
            calls.tailCall(other, slots.copy(), new Target.Computed());
        } else {
            writer.lose(other, slots, slots.get(Slots.TARGET));
        }
        out.end("switch " + out.typed(key, key.type()) + ", " + other.label() + list);
    }

    /** Looks up which case, counted from 1, starts at {@code offset}. Everything else is 0. */
    private LlvmValue number(
            BasicBlock out, ArithmeticWriter arithmetic, LlvmValue offset, List<Integer> cases, int span) {
        int size = cases.size() <= Byte.MAX_VALUE ? Byte.BYTES : Integer.BYTES;
        ByteBuffer numbers = ByteBuffer.allocate((span + 1) * size).order(ByteOrder.LITTLE_ENDIAN);
        for (int index = 0; index < cases.size(); index++) {
            int position = (int) (function.start(cases.get(index)) - function.start(cases.get(0)));
            if (size == Byte.BYTES) {
                numbers.put(position, (byte) (index + 1));
            } else {
                numbers.putInt(position * size, index + 1);
            }
        }
        String name = "@" + routine.name + ".cases." + tables++;
        writer.body.declare(LlvmText.constant(name, numbers.array()));

        LlvmType type = LlvmType.integer(Byte.SIZE * size);
        LlvmValue end = LlvmValue.constant(LlvmType.WORD, span);
        LlvmValue position = arithmetic.select(
                LlvmType.WORD, arithmetic.compare(Op.UNSIGNED_LESS, LlvmType.WORD, offset, end), offset, end);
        String cell = out.compute("getelementptr " + type + ", ptr " + name + ", " + out.word(position));
        return out.compute(type, "load " + type + ", ptr " + cell + ", align 1");
    }
}
