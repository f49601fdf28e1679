package org.landfall.calls.registers;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.support.Range;

/** Follows the addresses of one object, and what is loaded through them, in the registers of one function. */
public final class AddressFlow extends TrackedValue {
    private static final int MAX_CALLEE_INSTRUCTIONS = 200;

    private record Visit(long address, long live) {}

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
        IntArrayList pending = new IntArrayList();
        for (int block = onEntry.length - 1; block >= 0; block--) {
            pending.add(block);
        }
        while (!pending.isEmpty() && !escapes) {
            int block = pending.popInt();
            current = block;
            long holders = onEntry[block];
            for (long address = function.start(block); address < function.end(block); ) {
                address = worker.decoder().decode(address).next();
                holders = step(worker.lowered(), holders);
            }
            escapes |= isRead(holders & handedOver(block), block);
            if (function.flow(block) == FlowKind.INDIRECT_CALL && function.calleeCount(block) > 1) {
                holders &= ~abi.callerSaved();
            }
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                int next = function.edgeTarget(edge);
                if ((holders & ~onEntry[next]) != 0) {
                    onEntry[next] |= holders;
                    pending.add(next);
                }
            }
        }
        return escapes;
    }

    /** The registers that other code can read once the block ends. */
    private long handedOver(int block) {
        FlowKind flow = function.flow(block);
        Indirect how = function.indirect(block);
        if (flow == FlowKind.RETURN) {
            return Abi.bit(abi.result()) | Abi.bit(abi.selectorRegister());
        } else if (flow == FlowKind.SYSTEM_CALL || (how != null && how.register() >= 0 && how.callsOthers())) {
            return -1;
        }
        boolean leaves = flow.isCall() || function.calleeCount(block) > 0 || (how != null && how.callsOthers());
        return leaves ? SiteUses.argumentMask(abi) | (abi.definedAtEntry() & ~Abi.bit(abi.result())) : 0;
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
        Set<Visit> seen = new HashSet<>();
        Deque<Visit> pending = new ArrayDeque<>(List.of(new Visit(entry, registers)));
        while (!pending.isEmpty()) {
            Visit visit = pending.pop();
            if (visit.live() == 0 || !seen.add(visit)) {
                continue;
            }
            Decoded instruction = worker.decoder().decode(visit.address());
            Ops ops = worker.lowered();
            if (seen.size() > MAX_CALLEE_INSTRUCTIONS || reads(ops, visit.live())) {
                return true;
            }
            Visit next = new Visit(instruction.next(), visit.live() & ~ops.written());
            Visit target = new Visit(instruction.target, next.live());
            if (instruction.conditional) {
                pending.push(next);
            }
            switch (instruction.flow) {
                case NEXT -> pending.push(next);
                case JUMP -> pending.push(target);
                case BRANCH, CALL -> pending.addAll(List.of(next, target));
                case RETURN, TRAP -> {}
                default -> {
                    return true;
                }
            }
        }
        return false;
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
    boolean gives(Ops ops, int index, boolean fromOperand) {
        boolean isNumber = ops.op(index) == Op.CONSTANT || ops.op(index) == Op.ADDRESS;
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
