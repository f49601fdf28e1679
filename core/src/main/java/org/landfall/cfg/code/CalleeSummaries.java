package org.landfall.cfg.code;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.image.Image;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.support.Limit;
import org.landfall.support.Range;

/**
 * What a callee does to its caller's registers. Each summary is read from the code when it is first asked for, so it
 * does not depend on the order in which functions are explored.
 */
public final class CalleeSummaries {
    private static final int MAX_TO_FIRST_RETURN = 1000;

    private static final int MAX_PROLOGUE = 48;

    private static final int MAX_SHORT_BODY = 12;

    /** A callee's first straight-line run: all of its code if that returns, and the registers that it writes. */
    private record Opening(@Nullable Range body, long outlinedWrites) {}

    private final Image image;
    private final Abi abi;
    private final FunctionModels models;
    private final Map<Long, Long> clobbers = new ConcurrentHashMap<>();
    private final Map<Long, Opening> openings = new ConcurrentHashMap<>();
    private final Map<Long, Long> pops = new ConcurrentHashMap<>();
    private final Map<Long, Boolean> savers = new ConcurrentHashMap<>();

    CalleeSummaries(Image image, Abi abi, FunctionModels models) {
        this.image = image;
        this.abi = abi;
        this.models = models;
    }

    /** The mask of the caller-saved registers that a call of {@code entry} may change. */
    public long clobbered(long entry, WorkerContext worker) {
        Long mask = clobbers.get(entry);
        if (mask == null) {
            mask = (written(entry, worker) & abi.callerSaved())
                    | opening(entry, worker).outlinedWrites();
            clobbers.put(entry, mask);
        }
        return mask;
    }

    /** All registers, unless every path through the callee and its own callees can be followed. */
    private long written(long entry, WorkerContext worker) {
        long[] written = {abi.flags() & abi.callerSaved()};
        InstructionWalk<long[]> walk =
                new InstructionWalk<>(worker, Limit.CALLEE_WRITES, InstructionWalk.Revisit.NEVER);
        InstructionWalk.End end = walk.run(entry, written, (instruction, mask) -> {
            mask[0] |= worker.lowered().written();
            boolean resumes = instruction.flow == FlowKind.BREAKPOINT;
            if (resumes) {
                walk.next(instruction.next(), mask);
            }
            return image.isCode(instruction.address) && (resumes || walk.followDirect(instruction, mask));
        });
        return end == InstructionWalk.End.COMPLETE ? written[0] : -1;
    }

    /** The code of a callee that runs straight to its return, as a fragment that the compiler outlined does. */
    public @Nullable Range shortBody(long entry, WorkerContext worker) {
        return opening(entry, worker).body();
    }

    private Opening opening(long entry, WorkerContext worker) {
        return openings.computeIfAbsent(entry, key -> readOpening(entry, worker));
    }

    /** Outlined code is part of its caller, and so may set registers that a real callee would have to save. */
    private Opening readOpening(long entry, WorkerContext worker) {
        long writes = 0;
        long address = entry;
        for (int count = 0; count < MAX_SHORT_BODY; count++) {
            Decoded instruction = worker.decoder().decode(address);
            address = instruction.next();
            if (instruction.flow == FlowKind.RETURN && !instruction.conditional) {
                return new Opening(new Range(entry, address), movesStack(writes) ? 0 : writes);
            } else if (instruction.flow != FlowKind.NEXT) {
                return new Opening(null, movesStack(writes) ? 0 : writes);
            }
            writes |= worker.lowered().written();
        }
        return new Opening(null, 0);
    }

    /** The bytes of arguments that {@code entry} pops, going by the first return that is found in it. */
    public long popped(long entry, WorkerContext worker) {
        return pops.computeIfAbsent(entry, key -> poppedByFirstReturn(entry, worker));
    }

    private long poppedByFirstReturn(long entry, WorkerContext worker) {
        long address = entry;
        for (int count = 0; count < MAX_TO_FIRST_RETURN && image.isCode(address); count++) {
            Decoded instruction = worker.decoder().decode(address);
            if (instruction.flow == FlowKind.RETURN) {
                long height = worker.interpreter()
                        .trace(address, instruction.next())
                        .stackHeight()
                        .orElse(0);
                return Math.max(0, -height - abi.returnAddressSize());
            }
            boolean skips = instruction.flow == FlowKind.JUMP && instruction.target > address;
            address = skips ? instruction.target : instruction.next();
        }
        return 0;
    }

    /** Whether {@code entry} saves its return address to come back to later, as {@code setjmp} does. */
    public boolean returnsTwice(long entry, WorkerContext worker) {
        if (!image.isCode(entry)) {
            return models.roleAt(entry) == Role.SET_JUMP;
        }
        Boolean saves = savers.get(entry);
        if (saves == null) {
            saves = models.roleAt(entry) == Role.SET_JUMP || savesReturnAddress(entry, worker);
            savers.put(entry, saves);
        }
        return saves;
    }

    /** Such a function must leave the stack alone, so one that builds a frame is dismissed at once. */
    private boolean savesReturnAddress(long entry, WorkerContext worker) {
        LongArrayList bounds = LongArrayList.of(entry);
        long address = entry;
        for (int count = 0; count < MAX_PROLOGUE; count++) {
            Decoded instruction = worker.decoder().decode(address);
            if (instruction.flow == FlowKind.JUMP) {
                bounds.addAll(LongArrayList.of(address, instruction.target));
                address = instruction.target;
            } else if (instruction.flow != FlowKind.NEXT
                    || movesStack(worker.lowered().written())) {
                break;
            } else {
                address = instruction.next();
            }
        }
        bounds.add(address);
        return worker.interpreter().trace(bounds.toLongArray()).savedReturnAddress();
    }

    private boolean movesStack(long written) {
        return (written & Abi.bit(abi.stackPointer())) != 0;
    }
}
