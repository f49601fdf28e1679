package org.landfall.lift.program;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.image.Relocation;
import org.landfall.image.Symbol;
import org.landfall.lift.image.Contents;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.plan.Exit;
import org.landfall.lift.plan.LiftPlan;
import org.landfall.lift.plan.Routine;
import org.landfall.support.Range;
import org.landfall.support.Sorted;

/**
 * Erases the original machine code, and writes a jump to the lifted code at each address-taken entry. Function pointers
 * then keep their values, so the lifter need not tell them from other numbers.
 */
final class Stubs {
    private static final int BREAKPOINT = 0xcc;
    private static final int RETURN = 0xc3;
    private static final int JUMP = 0xe9;
    private static final int JUMP_SIZE = 5;
    private static final int SHORT_JUMP = 0xeb;
    private static final int SHORT_JUMP_SIZE = 2;
    private static final int SLOT_JUMP_SIZE = 6;

    /** The size of an element of {@code landfall.stubs}; {@code landfall.resolve} relies on its layout. */
    private static final int STUB_SIZE = 16;

    private final LiftPlan plan;
    private final Contents contents;
    private final SortedMap<Long, String> refusals;
    private final long base;

    /** The bytes of erased code that no jump occupies yet. */
    private final BitSet free = new BitSet();

    private final List<Routine> exposed;

    Stubs(LiftPlan plan, Contents contents, SortedMap<Long, String> refusals) {
        this.plan = plan;
        this.contents = contents;
        this.refusals = refusals;
        base = plan.linkage.extent.start();
        exposed = plan.routines.stream().filter(Routine::isExposed).toList();
    }

    /** Changes the contents, and returns what the module needs for it. */
    String write() {
        erase();
        jumpToImports();
        exposed.forEach(routine -> free.clear(position(routine.function.entry())));
        List<Integer> cramped = new ArrayList<>();
        for (int index = 0; index < exposed.size(); index++) {
            long entry = exposed.get(index).function.entry();
            if (claim(entry + 1, JUMP_SIZE - 1)) {
                jumpToStub(entry, index);
            } else {
                cramped.add(index);
            }
        }
        List<Integer> shortJumps = cramped.stream().filter(this::claimShortJump).toList();
        shortJumps.forEach(this::jumpInTwoSteps);
        return table();
    }

    private int position(long address) {
        return (int) (address - base);
    }

    /** Gaps between blocks hold padding, dead code or data. A gap that something refers to may be data, and is kept. */
    private void erase() {
        for (Routine routine : plan.routines) {
            FunctionCfg function = routine.function;
            for (int block = 0; block < function.blockCount(); block++) {
                long start = function.start(block);
                if (plan.image.memory().stores(start, (int) (function.end(block) - start))) {
                    free.set(position(start), position(function.end(block)));
                }
            }
        }
        plan.image.layout().stubs().list().forEach(range -> free.set(position(range.start()), position(range.end())));
        if (plan.image.layout().fromSections()) {
            plan.image.layout().code().list().forEach(this::freeGaps);
        }
        for (int from = free.nextSetBit(0); from >= 0; from = free.nextSetBit(free.nextClearBit(from))) {
            contents.fill(new Range(base + from, base + free.nextClearBit(from)), BREAKPOINT);
        }
    }

    private void freeGaps(Range code) {
        int end = position(code.end());
        for (int from = free.nextClearBit(position(code.start())); from < end; ) {
            int next = free.nextSetBit(from);
            int to = next < 0 ? end : Math.min(end, next);
            if (Sorted.within(plan.taken, new Range(base + from, base + to)).length == 0) {
                free.set(from, to);
            }
            from = free.nextClearBit(to);
        }
    }

    private boolean claim(long address, int size) {
        int from = position(address);
        boolean fits = from >= 0 && free.nextClearBit(from) >= from + size;
        if (fits) {
            free.clear(from, from + size);
        }
        return fits;
    }

    /** Non-PIC code uses an import's PLT entry as its canonical address, so that entry must keep working. */
    private void jumpToImports() {
        for (Relocation slot : plan.image.relocations().all()) {
            Symbol imported = slot.writesValue() ? plan.image.imports().at(slot.value()) : null;
            long stub = imported == null ? 0 : imported.address();
            boolean fits = plan.image.isCode(stub) && plan.image.isCode(stub + SLOT_JUMP_SIZE - 1);
            if (stub != 0 && fits && slot.kind() != Relocation.Kind.POINTER) {
                int distance = (int) (slot.address() - stub - SLOT_JUMP_SIZE);
                contents.put(stub, 0xff, 0x25, distance, distance >> 8, distance >> 16, distance >> 24);
                free.clear(position(stub), position(stub) + SLOT_JUMP_SIZE);
            }
        }
    }

    private void jumpToStub(long address, int index) {
        String stub = "ptrtoint (ptr getelementptr (i8, ptr @landfall.stubs, i64 " + STUB_SIZE * index + ") to i64)";
        String next = "ptrtoint (ptr " + plan.linkage.pointer(address + JUMP_SIZE) + " to i64)";
        contents.put(address, JUMP);
        contents.patchInteger(address + 1, "trunc (i64 sub (i64 " + stub + ", i64 " + next + ") to i32)");
    }

    /** Reserves two bytes for a short jump. A function of one byte has no room, but a lone {@code ret} is put back. */
    private boolean claimShortJump(int index) {
        Routine routine = exposed.get(index);
        FunctionCfg function = routine.function;
        int block = function.entryBlock();
        if (claim(function.entry() + 1, SHORT_JUMP_SIZE - 1)) {
            return true;
        } else if (routine.exits[block] instanceof Exit.Return && function.last(block) == function.entry()) {
            contents.put(function.entry(), RETURN);
        } else {
            refuse(function.entry());
        }
        return false;
    }

    private void jumpInTwoSteps(int index) {
        long entry = exposed.get(index).function.entry();
        for (int distance = Byte.MIN_VALUE; distance <= Byte.MAX_VALUE; distance++) {
            long step = entry + SHORT_JUMP_SIZE + distance;
            if (claim(step, JUMP_SIZE)) {
                contents.put(entry, SHORT_JUMP, distance);
                jumpToStub(step, index);
                return;
            }
        }
        refuse(entry);
    }

    private void refuse(long entry) {
        refusals.put(entry, "a call of this function through a pointer: there is no room for a jump at its address");
    }

    private String table() {
        StringBuilder source = new StringBuilder(".text\n.balign 16\n.globl landfall.stubs\n.hidden landfall.stubs\n");
        source.append("landfall.stubs:\n");
        for (Routine routine : exposed) {
            source.append("lea " + routine.entryName() + "(%rip), %r11; jmp landfall.enter; .balign 16\n");
        }
        String type = LlvmText.arrayType((long) STUB_SIZE * exposed.size());
        return LlvmText.moduleAssembly(source.toString())
                + "@landfall.stubs = external hidden constant " + type + "\n"
                + "@landfall.stubs.size = private constant i64 " + (long) STUB_SIZE * exposed.size() + "\n";
    }
}
