package org.landfall.calls;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Function;
import org.landfall.cfg.Indirect;
import org.landfall.cfg.Program;
import org.landfall.runtime.Role;

/** The target set of each transfer that can reach more than its block's own edges and callees. Thread-safe. */
public final class IndirectTargets {
    private final Program program;
    private final TakenFunctions taken;
    private final Group plain;
    private final TargetSet anyFunction;
    private final Map<Long, TargetSet> bySlot = new HashMap<>();
    private @Nullable TargetSet afterSetJump;
    private @Nullable TargetSet pads;

    public IndirectTargets(Program program) {
        this.program = program;
        taken = program.code().workers().with(tools -> new TakenFunctions(program, tools));
        plain = new Group(taken.plain());
        anyFunction = new TargetSet("address-taken", List.of(plain, new Group(taken.onlyVirtual())), true);
    }

    public TakenFunctions taken() {
        return taken;
    }

    /** Every function that a pointer can hold, and so every function that another file can call. */
    public TargetSet anyFunction() {
        return anyFunction;
    }

    /** What a call through this offset of an object's table can reach. C code has such tables too. */
    public synchronized TargetSet inSlot(long slot) {
        return bySlot.computeIfAbsent(
                slot, key -> new TargetSet("vtable-slot", List.of(plain, new Group(taken.onlyVirtual(slot))), true));
    }

    /** The set for the transfer that ends {@code block}, or null if it needs none. */
    public @Nullable TargetSet at(Function function, int block) {
        Indirect how = function.indirect(block);
        if (how == null || how.rest() == Indirect.Rest.NONE) {
            long callee = function.onlyCallee(block);
            boolean jumpsBack = program.image().imports().contains(callee)
                    && program.code().behaviours().roleAt(callee) == Role.LONG_JUMP;
            return jumpsBack ? afterSetJump() : null;
        }
        return switch (how.rest()) {
            case VIRTUAL -> inSlot(how.slot());
            case LONG_JUMP -> afterSetJump();
            case UNWINDER -> pads();
            case POINTER, NONE -> anyFunction;
        };
    }

    private synchronized TargetSet afterSetJump() {
        if (afterSetJump == null) {
            afterSetJump = new TargetSet("longjmp", List.of(new Group(Resumptions.afterSetJump(program))), false);
        }
        return afterSetJump;
    }

    private synchronized TargetSet pads() {
        if (pads == null) {
            pads = new TargetSet("unwinder", List.of(new Group(Resumptions.pads(program))), false);
        }
        return pads;
    }
}
