package org.landfall.cfg.survey;

import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Range;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.HandlerTable;
import org.landfall.unwind.UnwindInfo;

/** The code that one record of unwind information covers: a whole function, or a part that the compiler split off. */
public final class Fragment {
    private final UnwindInfo unwindInfo;
    private final Range range;
    private @Nullable HandlerTable handlers;

    /** The offsets at which the linear sweep found an instruction. */
    final BitSet instructions;

    /** Those of them that only go on to the next, and name nothing that could be an address. */
    final BitSet plain;

    boolean sealed;

    Fragment(UnwindInfo unwindInfo) {
        this.unwindInfo = unwindInfo;
        range = unwindInfo.range();
        unwindInfo.verify();
        handlers = unwindInfo.readHandlers();
        instructions = new BitSet((int) range.size());
        plain = new BitSet((int) range.size());
    }

    public UnwindInfo unwindInfo() {
        return unwindInfo;
    }

    public Range range() {
        return range;
    }

    public long start() {
        return range.start();
    }

    /** Whether the sweep found no return and no jump out, so that control leaves only by calls and traps. */
    public boolean isSealed() {
        return sealed;
    }

    /** Null if the code has no exception table, which is not the same as an empty one: all exceptions pass. */
    public @Nullable HandlerTable handlers() {
        return handlers;
    }

    /** The records of the exception table, in address order. */
    public List<CallSiteRecord> callSites() {
        return handlers == null ? List.of() : handlers.callSites();
    }

    /** The record for the call that returns to {@code returnAddress}. */
    public @Nullable CallSiteRecord callSiteAt(long returnAddress) {
        return handlers == null ? null : handlers.forReturnAddress(returnAddress);
    }

    public boolean hasDamagedHandlers() {
        return handlers != null && handlers.damaged();
    }

    public void forgetHandlers() {
        handlers = null;
    }

    public boolean startsInstruction(long address) {
        return range.contains(address) && instructions.get((int) (address - start()));
    }

    /** The start of the last instruction before {@code address}, which must be in the fragment and past its start. */
    public long instructionBefore(long address) {
        return start() + instructions.previousSetBit((int) (address - start()) - 1);
    }

    /** The length of the instruction at an address in the fragment if it is plain and not the last, else 0. */
    public int plainLengthAt(long address) {
        int offset = (int) (address - start());
        return plain.get(offset) ? Math.max(0, instructions.nextSetBit(offset + 1) - offset) : 0;
    }

    /** See {@link UnwindInfo#heightAt}. */
    public long heightAt(long address) {
        return unwindInfo.heightAt(address);
    }
}
