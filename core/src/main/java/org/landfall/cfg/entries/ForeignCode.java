package org.landfall.cfg.entries;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.EntryCheck;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Resolution;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.support.Sorted;

/**
 * Recognises a stretch of code that has a convention of its own, as Haskell's does: it never calls, but stores the
 * address of its continuation and jumps. There, whatever has its address taken is an entry, and data lies in between.
 */
final class ForeignCode {
    private static final int MIN_ADDRESSES = 128;
    private static final int SAMPLES = 64;
    private static final int NEARBY = 512;

    private ForeignCode() {}

    /** The entries in {@code gap}, or none if it holds ordinary code. */
    static long[] entries(Range gap, Code code, WorkerContext worker) {
        long[] byCode = Sorted.within(code.survey().takenByUnframedCode, gap);
        if (byCode.length < MIN_ADDRESSES || !code.image().layout().fromSections()) {
            return Resolution.NO_ADDRESSES;
        }
        int unconventional = 0;
        for (int sample = 0; sample < SAMPLES; sample++) {
            long address = byCode[(int) ((long) sample * byCode.length / SAMPLES)];
            unconventional += EntryCheck.keepsConvention(address, code, worker) ? 0 : 1;
        }
        if (2 * unconventional <= SAMPLES) {
            return Resolution.NO_ADDRESSES;
        }
        // Each entry follows a table of whole words; other numbers only look like addresses.
        long[] taken = Sorted.union(byCode, Sorted.within(code.survey().taken, gap));
        return Arrays.stream(Sorted.union(taken, distantJumpTargets(gap, worker)))
                .filter(address -> address % code.abi().wordSize() == 0)
                .toArray();
    }

    /** A known function is entered by a direct jump, without its address being taken. */
    private static long[] distantJumpTargets(Range gap, WorkerContext worker) {
        LongArrayList targets = new LongArrayList();
        for (long address = gap.start(); address < gap.end(); ) {
            Decoded instruction = worker.decoder().decode(address);
            address = instruction.next();
            if (instruction.flow == FlowKind.JUMP && Math.abs(instruction.target - address) > NEARBY) {
                targets.add(instruction.target);
            }
        }
        return targets.toLongArray();
    }
}
