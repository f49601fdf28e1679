package org.landfall.lift.plan;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Lowers one block at a time to exact IR operations. */
public final class BlockCode {
    /** The address and disassembly of an instruction that becomes inline assembly or is refused. */
    public record Source(long address, String text) {}

    public final Ops ops = Ops.exact();
    private final Decoder decoder;
    private final Map<Integer, Source> sources = new HashMap<>();

    public BlockCode(Decoder decoder) {
        this.decoder = decoder;
    }

    public void read(FunctionCfg function, int block, Exit exit) {
        ops.clear();
        sources.clear();
        long address = function.start(block);
        while (address < function.end(block)) {
            Decoded instruction = decoder.decode(address);
            int first = ops.size();
            if (address == function.last(block)) {
                lowerLast(instruction, function, block, exit);
            } else {
                decoder.lower(ops);
            }
            noteSources(address, first);
            address = instruction.next();
        }
    }

    /** A transfer through a thunk is lowered as what the thunk does. */
    private void lowerLast(Decoded instruction, FunctionCfg function, int block, Exit exit) {
        if (exit instanceof Exit.Call call && call.callee() instanceof Target.Import) {
            // The trampoline stores a return address of its own.
            ops.put(Slots.STACK, ops.withConstant(Op.SUBTRACT, ops.get(Long.SIZE, Slots.STACK), Long.BYTES));
            return;
        } else if (exit instanceof Exit.Return && instruction.flow != FlowKind.RETURN) {
            ops.put(Slots.STACK, ops.withConstant(Op.ADD, ops.get(Long.SIZE, Slots.STACK), Long.BYTES));
            return;
        }
        decoder.lower(ops);
        Indirect how = function.indirect(block);
        if (how != null && how.register() >= 0) {
            ops.target(ops.get(Long.SIZE, how.register()));
        } else if (how != null && how.load().isPresent()) {
            ops.target(ops.load(Long.SIZE, ops.address(Long.SIZE, how.load().getAsLong())));
        }
    }

    private void noteSources(long address, int first) {
        for (int index = first; index < ops.size(); index++) {
            if (ops.op(index) == Op.MACHINE_CODE || ops.op(index) == Op.REFUSE) {
                sources.put(index, new Source(address, decoder.format()));
            }
        }
    }

    public Source sourceOf(int index) {
        return Objects.requireNonNull(sources.get(index));
    }

    /** Whether the operation must stay even if its value is dead. A load may fault, but a pop does not. */
    boolean isRequired(int index) {
        return switch (ops.op(index)) {
            case LOAD -> Slots.readBy(ops, ops.operand(index, 0)) != Slots.STACK;
            case UNSIGNED_DIVIDE, SIGNED_DIVIDE, ATOMIC_UPDATE, ATOMIC_EXCHANGE, COMPARE_EXCHANGE -> true;
            default -> ops.op(index).isEffect() && Slots.writtenBy(ops, index) < 0;
        };
    }

    /** Dead-code elimination: which operations are needed if only the slots in {@code liveAfter} are live out. */
    public boolean[] needed(long liveAfter) {
        boolean[] needed = new boolean[ops.size()];
        long live = liveAfter;
        for (int index = ops.size() - 1; index >= 0; index--) {
            int written = Slots.writtenBy(ops, index);
            if (written >= 0) {
                needed[index] = Slots.has(live, written);
                live &= ~Slots.bit(written);
            }
            needed[index] |= isRequired(index);
            if (needed[index] && Slots.readBy(ops, index) >= 0) {
                live |= Slots.bit(Slots.readBy(ops, index));
            }
            for (int position = 0; needed[index] && position < ops.op(index).operands(); position++) {
                needed[ops.operand(index, position)] = true;
            }
        }
        return needed;
    }
}
