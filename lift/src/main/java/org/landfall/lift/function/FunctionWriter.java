package org.landfall.lift.function;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Decoder;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;
import org.landfall.lift.plan.BlockCode;
import org.landfall.lift.plan.Exit;
import org.landfall.lift.plan.LiftPlan;
import org.landfall.lift.plan.Routine;
import org.landfall.lift.plan.SlotSignature;
import org.landfall.lift.plan.SlotValues;
import org.landfall.lift.plan.Slots;
import org.landfall.lift.plan.Target;
import org.landfall.lift.plan.Target.Local;
import org.landfall.lift.plan.Target.Lost;
import org.landfall.lift.plan.Target.Refused;

/** Writes one function in SSA form, with its blocks in reverse postorder. */
public final class FunctionWriter {
    /** Inlining would merge the clauses of two functions' pads, and the original compiler has inlined already. */
    public static final String ATTRIBUTES =
            "attributes #0 = { noinline noredzone null_pointer_is_valid uwtable \"no-builtins\" }";

    final LiftPlan plan;
    final Routine routine;
    final Body body = new Body();
    private final FunctionCfg function;
    private final SlotSignature signature;
    private final BlockCode code;
    private final Map<Integer, Join> blocks = new HashMap<>();
    private final List<Join> joins = new ArrayList<>();
    private final BasicBlock entry = body.newBlock("entry");
    private final PadWriter pads;
    private final CallWriter calls;
    private final SwitchWriter switches;

    public FunctionWriter(LiftPlan plan, Routine routine, Decoder decoder) {
        this.plan = plan;
        this.routine = routine;
        function = routine.function;
        signature = routine.signature();
        code = new BlockCode(decoder);
        pads = new PadWriter(this);
        calls = new CallWriter(plan, routine, body, entry, pads);
        switches = new SwitchWriter(this, calls);
    }

    public Body.Written write() {
        entry.end("br " + join(function.entryBlock()).from(entry, SlotValues.ofParameters(routine.parameters())));
        Set<Integer> loopHeads = loopHeads();
        for (int block : routine.order) {
            pads.finish(block);
            SlotValues slots = join(block).open(routine.liveIn[block], loopHeads.contains(block));
            BasicBlock out = join(block).block;
            writeOperations(block, out, slots);
            writeExit(block, out, slots);
        }
        joins.forEach(Join::close);
        // LLVM 16 changes the signatures of internal functions even where that breaks a guaranteed tail call.
        String linkage = signature.isNative() ? "hidden " : "internal ";
        String heading = linkage + signature.heading(routine.name) + " #0" + pads.personality();
        return body.written(body.definition(heading) + adapter());
    }

    private Set<Integer> loopHeads() {
        Set<Integer> seen = new HashSet<>();
        Set<Integer> heads = new HashSet<>();
        for (int block : routine.order) {
            seen.add(block);
            routine.exits[block].successors().stream().filter(seen::contains).forEach(heads::add);
        }
        return heads;
    }

    Join join(int block) {
        return blocks.computeIfAbsent(
                block, key -> newJoin(body.newBlock("b" + Long.toHexString(function.start(block)))));
    }

    Join newJoin(BasicBlock block) {
        Join join = new Join(body, block);
        joins.add(join);
        return join;
    }

    private void writeOperations(int block, BasicBlock out, SlotValues slots) {
        code.read(function, block, routine.exits[block]);
        OperationWriter operations = new OperationWriter(plan.linkage, body, out, code, slots);
        operations.write(plan.liveness.liveAfter(routine, block));
        if (ownsReturnAddress() && operations.storesAt(SlotSignature.parameter(Slots.STACK))) {
            body.refuse(out, function.start(block), "a block that replaces its return address");
        }
        slots.set(Slots.SITE, LlvmValue.constant(LlvmType.WORD, function.last(block)));
    }

    /**
     * Whether a return address is on top of the stack on entry. Code that is jumped to may run in its caller's frame,
     * and the entry point has no caller.
     */
    private boolean ownsReturnAddress() {
        return !routine.isTailCalled()
                && function.entry() != plan.image.header().entry();
    }

    private void writeExit(int block, BasicBlock out, SlotValues slots) {
        Exit exit = routine.exits[block];
        if (exit instanceof Exit.Jump jump) {
            jump(out, slots, jump.to());
        } else if (exit instanceof Exit.Branch branch) {
            String condition = out.typed(slots.get(Slots.CONDITION), LlvmType.BIT);
            String taken = edge(out, slots, branch.taken());
            out.end("br " + condition + ", " + taken + ", " + edge(out, slots, branch.otherwise()));
        } else if (exit instanceof Exit.Call call) {
            jump(calls.call(out, slots, call), slots, call.next());
        } else if (exit instanceof Exit.Switch table) {
            switches.write(out, slots, table);
        } else {
            leave(out, slots);
        }
    }

    private String edge(BasicBlock from, SlotValues slots, Target to) {
        if (to instanceof Local local) {
            return join(local.block()).from(from, slots);
        }
        BasicBlock away = body.newHelper("away");
        jump(away, slots.copy(), to);
        return away.label();
    }

    private void jump(BasicBlock out, SlotValues slots, Target to) {
        if (to instanceof Local local) {
            out.end("br " + join(local.block()).from(out, slots));
        } else if (to instanceof Lost lost) {
            lose(out, slots, plan.linkage.address(lost.address()));
        } else if (to instanceof Refused refused) {
            body.refuse(out, slots.get(Slots.SITE).offset(), refused.reason());
        } else {
            calls.tailCall(out, slots, to);
        }
    }

    /** Ends the program with a message, because control goes to {@code target}, which was not lifted. */
    void lose(BasicBlock out, SlotValues slots, LlvmValue target) {
        out.add("call void @landfall.lost(" + out.word(slots.get(Slots.SITE)) + ", " + out.word(target) + ")");
    }

    /** Callers assume that a return pops only the return address. Where that is not evident, a check is emitted. */
    private void leave(BasicBlock out, SlotValues slots) {
        LlvmValue expected = SlotSignature.parameter(Slots.STACK).plus(Long.BYTES);
        if (!ownsReturnAddress() || slots.get(Slots.STACK).equals(expected)) {
            signature.leave(out, slots, routine.results());
            return;
        }
        BasicBlock balanced = body.newHelper("return");
        BasicBlock unbalanced = body.newHelper("unbalanced");
        String same =
                out.compute("icmp eq " + out.word(slots.get(Slots.STACK)) + ", " + out.text(expected, LlvmType.WORD));
        out.end("br i1 " + same + ", " + balanced.label() + ", " + unbalanced.label());
        unbalanced.add("call void @landfall.unbalanced(" + unbalanced.word(slots.get(Slots.SITE)) + ")");
        signature.leave(balanced, slots, routine.results());
    }

    /** The wrapper with the native signature, for a function that has another and may be called through a pointer. */
    private String adapter() {
        if (!routine.isExposed() || signature.isNative()) {
            return "";
        }
        Body adapter = new Body();
        BasicBlock out = adapter.newBlock("entry");
        SlotValues slots = SlotValues.ofParameters(Slots.ARGUMENTS);
        String returned = out.define("call " + signature.call(out, "@" + routine.name, slots, -1));
        signature.unpack(out, returned, slots, Slots.RESULTS);
        SlotSignature.NATIVE.leave(out, slots, Slots.RESULTS);
        return "\n" + adapter.definition("hidden " + SlotSignature.NATIVE.heading(routine.entryName()) + " #0");
    }
}
