package org.landfall.calls.registers;

import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.ir.Abi;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.support.Fixpoint;
import org.landfall.support.Limit;
import org.landfall.support.Range;

/** Follows the addresses of one object, and what is loaded through them, in the registers of one function. */
public final class AddressFlow extends TrackedValue {

    private final Abi abi;
    private final FunctionCfg function;
    private final Range object;
    private final WorkerContext worker;
    private boolean escapes;
    private int current;

    private AddressFlow(Abi abi, FunctionCfg function, Range object, WorkerContext worker) {
        this.abi = abi;
        this.function = function;
        this.object = object;
        this.worker = worker;
    }

    /** Whether such a value can reach memory, another function, or a transfer whose targets are not listed. */
    public static boolean escapes(Abi abi, FunctionCfg function, Range object, WorkerContext worker) {
        return function.hasUnresolvedJump() || new AddressFlow(abi, function, object, worker).run();
    }

    private boolean run() {
        long[] onEntry = new long[function.blockCount()];
        Fixpoint pending = new Fixpoint(onEntry.length);
        pending.run(block -> {
            long holders = escapes ? 0 : afterBlock(block, onEntry[block]);
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                int next = function.edgeTarget(edge);
                if ((holders & ~onEntry[next]) != 0) {
                    onEntry[next] |= holders;
                    pending.add(next);
                }
            }
        });
        return escapes;
    }

    private long afterBlock(int block, long onEntry) {
        current = block;
        long holders = onEntry;
        for (long address = function.start(block); address < function.end(block); ) {
            address = worker.decoder().decode(address).next();
            holders = step(worker.lowered(), holders);
        }
        escapes |= isRead(holders & handedOver(block), block);
        boolean callsTable = function.flow(block) == FlowKind.INDIRECT_CALL && function.calleeCount(block) > 1;
        return callsTable ? holders & ~abi.callerSaved() : holders;
    }

    /** The registers that other code can read once the block ends. */
    private long handedOver(int block) {
        FlowKind flow = function.flow(block);
        Indirect how = function.indirect(block);
        if (flow == FlowKind.RETURN) {
            return abi.results();
        } else if (flow == FlowKind.SYSTEM_CALL || (how != null && how.register() >= 0 && how.callsOthers())) {
            return -1;
        }
        return function.calls(block) ? abi.argumentMask() | (abi.definedAtEntry() & ~Abi.bit(abi.result())) : 0;
    }

    /** A table's address is often left in an argument register, which the callees may never look at. */
    private boolean isRead(long registers, int block) {
        if (registers == 0 || function.calleeCount(block) == 0 || !isListed(block)) {
            return registers != 0;
        }
        for (int index = 0; index < function.calleeCount(block); index++) {
            if (mayRead(function.callee(block, index), registers)) {
                return true;
            }
        }
        return false;
    }

    private boolean mayRead(long entry, long registers) {
        InstructionWalk<Long> walk =
                new InstructionWalk<>(worker, Limit.POINTER_USE, InstructionWalk.Revisit.IN_NEW_STATE);
        InstructionWalk.End end = walk.run(entry, registers, (instruction, live) -> {
            Ops lowered = worker.lowered();
            long stillLive = live & ~lowered.written();
            return !reads(lowered, live) && (stillLive == 0 || walk.followDirect(instruction, stillLive));
        });
        return end != InstructionWalk.End.COMPLETE;
    }

    private static boolean reads(Ops ops, long registers) {
        for (int index = 0; index < ops.size(); index++) {
            if (ops.op(index) == Op.GET && (registers & Abi.bit(ops.registerOf(index))) != 0) {
                return true;
            }
        }
        return false;
    }

    @Override
    boolean gives(Op op, int index, boolean fromOperand) {
        boolean isNumber = op == Op.CONSTANT || op == Op.ADDRESS;
        return fromOperand || (isNumber && object.contains(ops.constantOf(index)));
    }

    @Override
    void reaches(Op effect) {
        escapes |= effect != Op.TARGET || !isListed(current);
    }

    private boolean isListed(int block) {
        Indirect how = function.indirect(block);
        return how == null ? function.flow(block) != FlowKind.RETURN : how.rest() == Indirect.Rest.NONE;
    }
}
