package org.landfall.calls;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Code;
import org.landfall.cfg.Function;
import org.landfall.cfg.Indirect;
import org.landfall.cfg.Program;
import org.landfall.cfg.Toolbox;
import org.landfall.runtime.Role;

/** The target set of each transfer that can reach more than its block's own edges and callees. Thread-safe. */
public final class IndirectTargets {
    private final Program program;
    private final TakenFunctions taken;
    private final UntypedSets untyped;

    /** For each function that has bounded calls, their sets by block. */
    private final Map<Function, Int2ObjectMap<TargetSet>> sites = new IdentityHashMap<>();

    private @Nullable TargetSet afterSetJump;
    private @Nullable TargetSet pads;

    public IndirectTargets(Program program) {
        this.program = program;
        Code code = program.code();
        Confinement confined = new Confinement(program);
        taken = code.workers().with(tools -> new TakenFunctions(program, confined, tools));
        untyped = new UntypedSets(code, taken, new SharedSets());
        SpoiledRegisters spoiled = new SpoiledRegisters(code);
        List<Function> callers = program.functions().stream()
                .filter(function -> openBlocks(function).length > 0)
                .toList();
        List<Int2ObjectMap<TargetSet>> sets =
                code.workers().map(callers, (tools, function) -> bound(function, spoiled, tools));
        for (int index = 0; index < callers.size(); index++) {
            sites.put(callers.get(index), sets.get(index));
        }
    }

    /** The blocks whose transfer can reach functions that are not among their callees. */
    static int[] openBlocks(Function function) {
        return Arrays.stream(function.indirectBlocks())
                .filter(block ->
                        Objects.requireNonNull(function.indirect(block)).callsOthers())
                .toArray();
    }

    static long slotOf(Function function, int block) {
        Indirect how = Objects.requireNonNull(function.indirect(block));
        return how.rest() == Indirect.Rest.VIRTUAL ? how.slot() : UntypedSets.ANY_SLOT;
    }

    private Int2ObjectMap<TargetSet> bound(Function function, SpoiledRegisters spoiled, Toolbox tools) {
        SiteUses uses = new SiteUses(program.code(), function, spoiled, tools);
        Int2ObjectMap<TargetSet> sets = new Int2ObjectOpenHashMap<>(2);
        for (int block : openBlocks(function)) {
            sets.put(block, untyped.of(slotOf(function, block), uses.at(block)));
        }
        return sets;
    }

    public TakenFunctions taken() {
        return taken;
    }

    /** Every function that a pointer can hold, and so every function that another file can call. */
    public TargetSet anyFunction() {
        return inSlot(UntypedSets.ANY_SLOT);
    }

    /** What a call through this offset of an object's table can reach. C code has such tables too. */
    public TargetSet inSlot(long slot) {
        return untyped.of(slot, SiteUse.ANY);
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
            case LONG_JUMP -> afterSetJump();
            case UNWINDER -> pads();
            case VIRTUAL, POINTER, NONE ->
                Objects.requireNonNull(sites.get(function)).get(block);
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
