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

/** Writes one function in SSA form, each block after those that lead to it. */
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
            SlotValues state = join(block).open(routine.liveIn[block], loopHeads.contains(block));
            BasicBlock out = join(block).block;
            writeOperations(block, out, state);
            writeExit(block, out, state);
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

    private void writeOperations(int block, BasicBlock out, SlotValues state) {
        code.read(function, block, routine.exits[block]);
        OperationWriter operations = new OperationWriter(plan.linkage, body, out, code, state);
        operations.write(plan.liveness.liveAfter(routine, block));
        if (ownsReturnAddress() && operations.storesAt(SlotSignature.parameter(Slots.STACK))) {
            body.refuse(out, function.start(block), "a block that replaces its return address");
        }
        state.set(Slots.SITE, LlvmValue.constant(LlvmType.WORD, function.last(block)));
    }

    /** Code that is jumped to may share its caller's frame, and the entry point has no caller. */
    private boolean ownsReturnAddress() {
        return !routine.isTailCalled()
                && function.entry() != plan.image.header().entry();
    }

    private void writeExit(int block, BasicBlock out, SlotValues state) {
        Exit exit = routine.exits[block];
        if (exit instanceof Exit.Jump jump) {
            jump(out, state, jump.to());
        } else if (exit instanceof Exit.Branch branch) {
            String condition = out.typed(state.get(Slots.CONDITION), LlvmType.BIT);
            String taken = edge(out, state, branch.taken());
            out.end("br " + condition + ", " + taken + ", " + edge(out, state, branch.otherwise()));
        } else if (exit instanceof Exit.Call call) {
            jump(calls.call(out, state, call), state, call.next());
        } else if (exit instanceof Exit.Switch table) {
            switches.write(out, state, table);
        } else {
            leave(out, state);
        }
    }

    private String edge(BasicBlock from, SlotValues state, Target to) {
        if (to instanceof Local local) {
            return join(local.block()).from(from, state);
        }
        BasicBlock away = body.newHelper("away");
        jump(away, state.copy(), to);
        return away.label();
    }

    private void jump(BasicBlock out, SlotValues state, Target to) {
        if (to instanceof Local local) {
            out.end("br " + join(local.block()).from(out, state));
        } else if (to instanceof Lost lost) {
            lose(out, state, plan.linkage.address(lost.address()));
        } else if (to instanceof Refused refused) {
            body.refuse(out, state.get(Slots.SITE).offset(), refused.reason());
        } else {
            calls.tailCall(out, state, to);
        }
    }

    void lose(BasicBlock out, SlotValues state, LlvmValue target) {
        out.add("call void @landfall.lost(" + out.word(state.get(Slots.SITE)) + ", " + out.word(target) + ")");
    }

    /** Callers go on as if the return address had been popped, and nothing else. */
    private void leave(BasicBlock out, SlotValues state) {
        LlvmValue expected = SlotSignature.parameter(Slots.STACK).plus(Long.BYTES);
        if (!ownsReturnAddress() || state.get(Slots.STACK).equals(expected)) {
            signature.leave(out, state, routine.results());
            return;
        }
        BasicBlock balanced = body.newHelper("return");
        BasicBlock unbalanced = body.newHelper("unbalanced");
        String same =
                out.compute("icmp eq " + out.word(state.get(Slots.STACK)) + ", " + out.text(expected, LlvmType.WORD));
        out.end("br i1 " + same + ", " + balanced.label() + ", " + unbalanced.label());
        unbalanced.add("call void @landfall.unbalanced(" + unbalanced.word(state.get(Slots.SITE)) + ")");
        signature.leave(balanced, state, routine.results());
    }

    private String adapter() {
        if (!routine.isExposed() || signature.isNative()) {
            return "";
        }
        Body adapter = new Body();
        BasicBlock out = adapter.newBlock("entry");
        SlotValues state = SlotValues.ofParameters(Slots.ARGUMENTS);
        String returned = out.define("call " + signature.call(out, "@" + routine.name, state, -1));
        signature.unpack(out, returned, state, Slots.RESULTS);
        SlotSignature.NATIVE.leave(out, state, Slots.RESULTS);
        return "\n" + adapter.definition("hidden " + SlotSignature.NATIVE.heading(routine.entryName()) + " #0");
    }
}
