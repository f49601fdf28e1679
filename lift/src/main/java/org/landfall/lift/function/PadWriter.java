package org.landfall.lift.function;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import org.landfall.lift.image.Linkage;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;
import org.landfall.lift.plan.Exit;
import org.landfall.lift.plan.Routine;
import org.landfall.lift.plan.SlotValues;
import org.landfall.lift.plan.Slots;
import org.landfall.unwind.LandingPadClause;

/**
 * Writes the {@code landingpad} blocks of one function. Each leads to an original pad, with the registers that the
 * unwinder would have set. LLVM assigns its own type ids, so the selector is translated back to the original's.
 */
final class PadWriter {
    private static final String LANDING = "landingpad {ptr, i32}";

    /** Marks the thread as running lifted code. A trampoline does so on return, but unwinding bypasses it. */
    private static final String BACK_ON_HOST_STACK = "store volatile i64 0, ptr @landfall.tls";

    private final FunctionWriter function;
    private final Routine routine;
    private final Body body;
    private final Linkage linkage;

    /** For each original pad, the landings that are not written yet: one for each list of clauses that leads to it. */
    private final Map<Integer, Map<List<LandingPadClause>, Join>> waiting = new HashMap<>();

    private final Map<LandingPadClause, String> probes = new HashMap<>();
    private @Nullable BasicBlock terminate;
    private boolean used;

    PadWriter(FunctionWriter function) {
        this.function = function;
        routine = function.routine;
        body = function.body;
        linkage = function.plan.linkage;
    }

    /** Returns the unwind operand for a call that would return with the stack pointer in {@code slots}. */
    String edge(BasicBlock from, SlotValues slots, Exit.Handler handler) {
        used = true;
        if (!(handler instanceof Exit.Pad pad)) {
            return terminate().label();
        }
        SlotValues restored = slots.copy();
        restored.forget(Slots.CALLER_SAVED);
        restored.moveStack(pad.argumentsSize());
        Join landing = waiting.computeIfAbsent(pad.block(), block -> new LinkedHashMap<>())
                .computeIfAbsent(pad.clauses(), clauses -> function.newJoin(body.newHelper("landing")));
        String operand = landing.from(from, restored);
        if (function.join(pad.block()).isOpen()) {
            finish(pad.block());
        }
        return operand;
    }

    /** Writes the landings that lead to {@code block}. */
    void finish(int block) {
        Map<List<LandingPadClause>, Join> landings = waiting.remove(block);
        if (landings != null) {
            landings.forEach((clauses, landing) -> write(landing, clauses, block));
        }
    }

    private void write(Join landing, List<LandingPadClause> clauses, int pad) {
        long live = routine.liveIn[pad];
        SlotValues slots = landing.open(live, false);
        BasicBlock out = landing.block;
        String caught = out.define(LANDING + clauseList(clauses));
        out.add(BACK_ON_HOST_STACK);
        if (Slots.has(live, Slots.EXCEPTION)) {
            String exception = out.compute("extractvalue {ptr, i32} " + caught + ", 0");
            slots.set(Slots.EXCEPTION, out.compute(LlvmType.WORD, "ptrtoint ptr " + exception + " to i64"));
        }
        if (Slots.has(live, Slots.SELECTOR)) {
            slots.set(Slots.SELECTOR, selector(out, caught, clauses));
        }
        out.end("br " + function.join(pad).from(out, slots));
    }

    private String clauseList(List<LandingPadClause> clauses) {
        StringBuilder list = new StringBuilder(
                clauses.stream().anyMatch(LandingPadClause.Cleanup.class::isInstance) ? " cleanup" : "");
        for (LandingPadClause clause : clauses) {
            if (clause instanceof LandingPadClause.Specification specification) {
                StringJoiner allowed = new StringJoiner(", ", "[", "]");
                specification.allowed().forEach(type -> allowed.add("ptr " + linkage.global(type, body)));
                list.append(" filter [" + specification.allowed().size() + " x ptr] " + allowed);
            } else if (!(clause instanceof LandingPadClause.Cleanup)) {
                list.append(" catch ptr ").append(typeOf(clause));
            }
        }
        return list.isEmpty() ? " cleanup" : list.toString();
    }

    private String typeOf(LandingPadClause clause) {
        return clause instanceof LandingPadClause.Catch typed ? linkage.global(typed.type(), body) : "null";
    }

    /** The original's selector, as a chain of selects built from the last clause, so that the first match wins. */
    private LlvmValue selector(BasicBlock out, String caught, List<LandingPadClause> clauses) {
        String given = out.compute("extractvalue {ptr, i32} " + caught + ", 1");
        String result = specificationSelector(out, caught, given, clauses);
        for (int index = clauses.size() - 1; index >= 0; index--) {
            LandingPadClause clause = clauses.get(index);
            if (clause.selector() > 0) {
                String id = out.compute("call i32 @llvm.eh.typeid.for(ptr " + typeOf(clause) + ")");
                String applies = out.compute("icmp eq i32 " + given + ", " + id);
                result = out.compute("select i1 " + applies + ", i64 " + clause.selector() + ", i64 " + result);
            }
        }
        return LlvmValue.named(LlvmType.WORD, result);
    }

    /**
     * The selector of the violated specification, or 0. LLVM says only that one was violated, so if inlining has nested
     * several, the exception is raised again under each in turn.
     */
    private String specificationSelector(BasicBlock out, String caught, String given, List<LandingPadClause> clauses) {
        List<LandingPadClause> specifications =
                clauses.stream().filter(clause -> clause.selector() < 0).toList();
        if (specifications.isEmpty()) {
            return "0";
        }
        String violated = out.compute("icmp slt i32 " + given + ", 0");
        if (specifications.size() == 1) {
            return out.compute(
                    "select i1 " + violated + ", i64 " + specifications.get(0).selector() + ", i64 0");
        }
        String exception = out.compute("extractvalue {ptr, i32} " + caught + ", 0");
        String found = "0";
        for (LandingPadClause specification : specifications) {
            String arguments = "(ptr " + exception + ", i1 " + violated + ", i64 " + found + ")";
            found = out.define("call i64 " + probe(specification) + arguments);
        }
        return found;
    }

    private String probe(LandingPadClause specification) {
        String name = probes.computeIfAbsent(specification, key -> "@" + routine.name + ".probe." + probes.size());
        body.declare(LlvmText.resource("probe.ll")
                .replace("{NAME}", name)
                .replace("{PERSONALITY}", personality())
                .replace("{FILTER}", clauseList(List.of(specification)))
                .replace("{SELECTOR}", Integer.toString(specification.selector())));
        return name;
    }

    /** The landing for a call that the LSDA does not list, for which the personality routine ends the program. */
    private BasicBlock terminate() {
        if (terminate == null) {
            terminate = body.newHelper("terminate");
            String caught = terminate.define(LANDING + " catch ptr null");
            terminate.add(BACK_ON_HOST_STACK);
            if (linkage.importName(routine.personality).startsWith("__gxx_personality")) {
                String exception = terminate.compute("extractvalue {ptr, i32} " + caught + ", 0");
                terminate.define("call ptr @__cxa_begin_catch(ptr " + exception + ")");
                terminate.add("call void @_ZSt9terminatev()");
            } else {
                terminate.add("call void @landfall.terminate(i64 " + routine.function.entry() + ")");
            }
        }
        return terminate;
    }

    /**
     * The definition's {@code personality} clause, if it needs one. LLVM accepts only a function there, so a routine
     * inside the image gets a wrapper.
     */
    String personality() {
        if (!used) {
            return "";
        } else if (!linkage.importName(routine.personality).isEmpty()) {
            return " personality ptr " + linkage.global(routine.personality, body);
        }
        String name = "@landfall.personality." + Long.toHexString(routine.personality);
        String parameters = "(i32 %version, i32 %actions, i64 %class, ptr %exception, ptr %context)";
        body.declare("define hidden i32 " + name + parameters + " {\n  %reason = call i32 "
                + linkage.pointer(routine.personality) + parameters + "\n  ret i32 %reason\n}");
        return " personality ptr " + name;
    }
}
