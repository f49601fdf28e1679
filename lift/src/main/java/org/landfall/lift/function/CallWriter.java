package org.landfall.lift.function;

import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.plan.Exit;
import org.landfall.lift.plan.LiftPlan;
import org.landfall.lift.plan.Routine;
import org.landfall.lift.plan.SlotSignature;
import org.landfall.lift.plan.SlotValues;
import org.landfall.lift.plan.Slots;
import org.landfall.lift.plan.Target;
import org.landfall.lift.plan.Target.Import;
import org.landfall.lift.plan.Target.Own;

/** Writes the calls and tail calls of one function. */
record CallWriter(LiftPlan plan, Routine routine, Body body, BasicBlock entry, PadWriter pads) {
    /** The size of the buffer in which {@code landfall.twice} saves the host's state for a second return. */
    private static final int HOST_WORDS = 9;

    private record Callee(String name, SlotSignature signature, long passed, long results) {}

    /** Returns the block in which the caller continues, and updates {@code slots} to what the callee leaves. */
    BasicBlock call(BasicBlock out, SlotValues slots, Exit.Call call) {
        Callee callee = resolve(out, slots, call.callee());
        long wanted = plan.liveness.liveAt(routine, call.next()) & callee.results();
        if (call.callee() instanceof Import imported && imported.returnsTwice()) {
            callReturningTwice(out, slots);
            return out;
        }
        String text = callee.signature().call(out, callee.name(), slots, callee.passed());
        Exit.Handler handler = call.handler();
        BasicBlock next = handler == null ? out : body.newHelper("returned");
        String returned = body.newName();
        slots.moveStack(Long.BYTES);
        if (handler == null) {
            out.add(returned + " = call " + text);
        } else {
            String unwind = pads.edge(out, slots, handler);
            out.end(returned + " = invoke " + text + " to " + next.label() + " unwind " + unwind);
        }
        slots.forget(plan.liveness.writes(call.callee()));
        callee.signature().unpack(next, returned, slots, wanted);
        return next;
    }

    /** Uses {@code musttail} where it can, so that a cycle of tail calls does not grow the host stack. */
    void tailCall(BasicBlock out, SlotValues slots, Target to) {
        Callee callee = resolve(out, slots, to);
        String text = callee.signature().call(out, callee.name(), slots, callee.passed());
        if (callee.signature().isNative() && routine.signature().isNative()) {
            out.end("ret " + SlotSignature.NATIVE.returnType() + " " + out.define("musttail call " + text));
            return;
        }
        String returned = out.define("call " + text);
        slots.forget(plan.liveness.writes(to));
        callee.signature().unpack(out, returned, slots, routine.results() & callee.results());
        routine.signature().leave(out, slots, routine.results());
    }

    private Callee resolve(BasicBlock out, SlotValues slots, Target to) {
        if (to instanceof Own own) {
            Routine callee = plan.routines.get(own.function());
            return new Callee("@" + callee.name, callee.signature(), callee.parameters(), callee.results());
        }
        long passed = Slots.ARGUMENTS | Slots.bit(Slots.TARGET);
        if (to instanceof Import imported) {
            slots.set(Slots.TARGET, plan.linkage.address(imported.address()));
            return new Callee("@landfall.native", SlotSignature.NATIVE, passed, Slots.RESULTS);
        }
        String found = out.define("call ptr @landfall.resolve(" + slots.arguments(out, Slots.SITE, Slots.TARGET) + ")");
        return new Callee(found, SlotSignature.NATIVE, passed, Slots.RESULTS);
    }

    /**
     * For {@code setjmp} and its kin. The second return must find the callee-saved registers as they were at the call,
     * which only a volatile spill guarantees.
     */
    private void callReturningTwice(BasicBlock out, SlotValues slots) {
        String host = entry.define("alloca [" + HOST_WORDS + " x i64]");
        int[] kept = Slots.members(Slots.CALLEE_SAVED | Slots.bit(Slots.STACK));
        String[] cells = new String[kept.length];
        for (int index = 0; index < kept.length; index++) {
            cells[index] = entry.define("alloca i64");
            out.add("store volatile " + out.word(slots.get(kept[index])) + ", ptr " + cells[index]);
        }
        String arguments =
                slots.arguments(out, Slots.NATIVE_PARAMETERS[0], Slots.NATIVE_PARAMETERS[1], Slots.STACK, Slots.TARGET);
        slots.forget(Slots.CALLER_SAVED);
        slots.set(
                Slots.RESULT,
                out.define(LlvmType.WORD, "call i64 @landfall.twice(" + arguments + ", ptr " + host + ")"));
        for (int index = 0; index < kept.length; index++) {
            slots.set(kept[index], out.define(LlvmType.WORD, "load volatile i64, ptr " + cells[index]));
        }
        slots.moveStack(Long.BYTES);
    }
}
