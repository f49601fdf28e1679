package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.Image;
import org.landfall.elf.Range;
import org.landfall.ir.Abi;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;
import org.landfall.runtime.Behaviours;
import org.landfall.runtime.Role;

/**
 * What a callee does to its caller's registers. Each summary is read from the code when it is first asked for, so it
 * does not depend on the order in which functions are explored.
 */
public final class CalleeSummaries {
    /** Past this many instructions, a callee is taken to change all that the calling convention allows. */
    private static final int MAX_INSTRUCTIONS = 1000;

    private static final int MAX_PROLOGUE = 48;

    private static final int MAX_SHORT_BODY = 12;

    private record Opening(@Nullable Range body, long outlinedWrites) {}

    private final Image image;
    private final Abi abi;
    private final Behaviours behaviours;
    private final Map<Long, Long> clobbers = new ConcurrentHashMap<>();
    private final Map<Long, Opening> openings = new ConcurrentHashMap<>();
    private final Map<Long, Long> pops = new ConcurrentHashMap<>();
    private final Map<Long, Boolean> savers = new ConcurrentHashMap<>();

    CalleeSummaries(Image image, Abi abi, Behaviours behaviours) {
        this.image = image;
        this.abi = abi;
        this.behaviours = behaviours;
    }

    /** The mask of the caller-saved registers that a call of {@code entry} may change. */
    public long clobbered(long entry, Toolbox tools) {
        Long mask = clobbers.get(entry);
        if (mask == null) {
            mask = (written(entry, tools) & abi.callerSaved())
                    | opening(entry, tools).outlinedWrites();
            clobbers.put(entry, mask);
        }
        return mask;
    }

    private long written(long entry, Toolbox tools) {
        LongArrayList pending = LongArrayList.of(entry);
        LongSet seen = new LongOpenHashSet();
        long mask = abi.flags() & abi.callerSaved();
        while (!pending.isEmpty()) {
            long address = pending.popLong();
            if (!image.isCode(address) || seen.size() > MAX_INSTRUCTIONS) {
                return -1;
            } else if (!seen.add(address)) {
                continue;
            }
            Instruction instruction = tools.decoder().decode(address);
            mask |= tools.lowered().written();
            switch (instruction.flow) {
                case NEXT, BREAKPOINT -> pending.add(instruction.next());
                case JUMP -> pending.add(instruction.target);
                case BRANCH, CALL -> pending.addAll(LongArrayList.of(instruction.next(), instruction.target));
                case RETURN, TRAP -> pending.add(instruction.conditional ? instruction.next() : address);
                case INDIRECT_JUMP, INDIRECT_CALL, SYSTEM_CALL, INVALID -> {
                    return -1;
                }
            }
        }
        return mask;
    }

    /** The code of a callee that runs straight to its return, as a fragment that the compiler outlined does. */
    @Nullable
    Range shortBody(long entry, Toolbox tools) {
        return opening(entry, tools).body();
    }

    private Opening opening(long entry, Toolbox tools) {
        return openings.computeIfAbsent(entry, key -> readOpening(entry, tools));
    }

    /** Outlined code is part of its caller, and so may set registers that a real callee would have to save. */
    private Opening readOpening(long entry, Toolbox tools) {
        long writes = 0;
        long address = entry;
        for (int count = 0; count < MAX_SHORT_BODY; count++) {
            Instruction instruction = tools.decoder().decode(address);
            address = instruction.next();
            if (instruction.flow == Flow.RETURN && !instruction.conditional) {
                return new Opening(new Range(entry, address), movesStack(writes) ? 0 : writes);
            } else if (instruction.flow != Flow.NEXT) {
                return new Opening(null, movesStack(writes) ? 0 : writes);
            }
            writes |= tools.lowered().written();
        }
        return new Opening(null, 0);
    }

    /** The bytes of arguments that {@code entry} pops, going by the first return that is found in it. */
    long popped(long entry, Toolbox tools) {
        return pops.computeIfAbsent(entry, key -> poppedByFirstReturn(entry, tools));
    }

    private long poppedByFirstReturn(long entry, Toolbox tools) {
        long address = entry;
        for (int count = 0; count < MAX_INSTRUCTIONS && image.isCode(address); count++) {
            Instruction instruction = tools.decoder().decode(address);
            if (instruction.flow == Flow.RETURN) {
                long height = tools.interpreter()
                        .trace(address, instruction.next())
                        .stackHeight()
                        .orElse(0);
                return Math.max(0, -height - abi.returnAddressSize());
            }
            boolean skips = instruction.flow == Flow.JUMP && instruction.target > address;
            address = skips ? instruction.target : instruction.next();
        }
        return 0;
    }

    /** Whether {@code entry} saves its return address to come back to later, as {@code setjmp} does. */
    public boolean returnsTwice(long entry, Toolbox tools) {
        if (!image.isCode(entry)) {
            return behaviours.roleAt(entry) == Role.SET_JUMP;
        }
        Boolean saves = savers.get(entry);
        if (saves == null) {
            saves = behaviours.roleAt(entry) == Role.SET_JUMP || savesReturnAddress(entry, tools);
            savers.put(entry, saves);
        }
        return saves;
    }

    /** Such a function must leave the stack alone, so one that builds a frame is dismissed at once. */
    private boolean savesReturnAddress(long entry, Toolbox tools) {
        LongArrayList bounds = LongArrayList.of(entry);
        long address = entry;
        for (int count = 0; count < MAX_PROLOGUE; count++) {
            Instruction instruction = tools.decoder().decode(address);
            if (instruction.flow == Flow.JUMP) {
                bounds.addAll(LongArrayList.of(address, instruction.target));
                address = instruction.target;
            } else if (instruction.flow != Flow.NEXT
                    || movesStack(tools.lowered().written())) {
                break;
            } else {
                address = instruction.next();
            }
        }
        bounds.add(address);
        return tools.interpreter().trace(bounds.toLongArray()).savedReturnAddress();
    }

    private boolean movesStack(long written) {
        return (written & Abi.bit(abi.stackPointer())) != 0;
    }
}
