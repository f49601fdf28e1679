package org.landfall.calls;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.inference.TypedSets;
import org.landfall.calls.registers.SiteUse;
import org.landfall.calls.registers.SiteUses;
import org.landfall.calls.registers.SpoiledRegisters;
import org.landfall.calls.returns.Resumptions;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.SharedSet;
import org.landfall.calls.sets.SharedSets;
import org.landfall.calls.taken.Confinement;
import org.landfall.calls.taken.TakenFunctions;
import org.landfall.calls.taken.UntypedSets;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.dwarf.DebugInfo;
import org.landfall.runtime.Role;
import org.landfall.support.MalformedException;

/** The target set of each transfer that can reach more than its block's own edges and callees. Thread-safe. */
public final class IndirectTargets {
    private final Program program;
    private final TakenFunctions taken;
    private final UntypedSets untyped;

    private final @Nullable DebugInfo debugInfo;

    /** A site's bound without types, and with them if its target has one. */
    private record Bounds(
            SiteUse use, SharedSet untyped, @Nullable SharedSet typed) {}

    /** For each function that has bounded calls, their sets by block. */
    private final Map<FunctionCfg, Int2ObjectMap<Bounds>> sites = new HashMap<>();

    private @Nullable SharedSet afterSetJump;
    private @Nullable SharedSet pads;

    public IndirectTargets(Program program) {
        this(program, null);
    }

    /** Narrows the sets by the types in {@code debugInfo}, unless that is null or damaged. */
    public IndirectTargets(Program program, @Nullable DebugInfo debugInfo) {
        this.program = program;
        this.debugInfo = debugInfo;
        Code code = program.code();
        Confinement confined = new Confinement(program);
        taken = code.workers().with(worker -> new TakenFunctions(program, confined, worker));
        SharedSets shared = new SharedSets();
        untyped = new UntypedSets(code, taken, shared);
        SpoiledRegisters spoiled = new SpoiledRegisters(code);
        List<FunctionCfg> callers = program.functions().stream()
                .filter(function -> openBlocks(function).length > 0)
                .toList();
        List<Int2ObjectMap<Bounds>> sets =
                code.workers().map(callers, (worker, function) -> bound(function, spoiled, worker));
        for (int index = 0; index < callers.size(); index++) {
            sites.put(callers.get(index), sets.get(index));
        }
        if (debugInfo != null && !callers.isEmpty()) {
            sites.putAll(code.workers().with(worker -> narrowed(debugInfo, shared, callers, worker)));
        }
    }

    /** Damage anywhere may hide a cast, so it costs every site its types. */
    private Map<FunctionCfg, Int2ObjectMap<Bounds>> narrowed(
            DebugInfo types, SharedSets shared, List<FunctionCfg> callers, WorkerContext worker) {
        Map<FunctionCfg, Int2ObjectMap<Bounds>> narrowed = new HashMap<>();
        try {
            TypedSets typed = new TypedSets(new TypedProgram(program, taken, types), untyped, shared, worker);
            for (FunctionCfg function : callers) {
                Int2ObjectMap<Bounds> sets = new Int2ObjectOpenHashMap<>(2);
                for (int block : openBlocks(function)) {
                    Bounds bounds = boundsAt(function, block);
                    sets.put(
                            block, new Bounds(bounds.use(), bounds.untyped(), typed.at(function, block, bounds.use())));
                }
                narrowed.put(function, sets);
            }
            return narrowed;
        } catch (MalformedException problem) {
            program.image().warnings().add(DebugInfo.SUBJECT + " cannot be used for types: " + problem.getMessage());
        } catch (CancellationException interrupted) {
            throw interrupted;
        } catch (RuntimeException bug) {
            program.image().warnings().add("internal error while inferring types (" + bug + "); they are not used");
        }
        return Map.of();
    }

    private Bounds boundsAt(FunctionCfg function, int block) {
        return Objects.requireNonNull(sites.get(function)).get(block);
    }

    public @Nullable DebugInfo debugInfo() {
        return debugInfo;
    }

    /** For a transfer that {@link Indirect#callsOthers}: its set as it is without debug information. */
    public SharedSet withoutTypes(FunctionCfg function, int block) {
        return boundsAt(function, block).untyped();
    }

    /** For the same transfers: whether the target was given a type. */
    public boolean isTyped(FunctionCfg function, int block) {
        return boundsAt(function, block).typed() != null;
    }

    /** The blocks whose transfer can reach functions that are not among their callees. */
    public static int[] openBlocks(FunctionCfg function) {
        return Arrays.stream(function.indirectBlocks())
                .filter(block ->
                        Objects.requireNonNull(function.indirect(block)).callsOthers())
                .toArray();
    }

    public static long slotOf(FunctionCfg function, int block) {
        Indirect how = Objects.requireNonNull(function.indirect(block));
        return how.rest() == Indirect.Rest.VIRTUAL ? how.slot() : UntypedSets.ANY_SLOT;
    }

    private Int2ObjectMap<Bounds> bound(FunctionCfg function, SpoiledRegisters spoiled, WorkerContext worker) {
        SiteUses uses = new SiteUses(program.code(), function, spoiled, worker);
        Int2ObjectMap<Bounds> sets = new Int2ObjectOpenHashMap<>(2);
        for (int block : openBlocks(function)) {
            SiteUse use = uses.at(block);
            sets.put(block, new Bounds(use, untyped.of(slotOf(function, block), use), null));
        }
        return sets;
    }

    public TakenFunctions taken() {
        return taken;
    }

    /** Every function that a pointer can hold, and so every function that another file can call. */
    public SharedSet anyFunction() {
        return inSlot(UntypedSets.ANY_SLOT);
    }

    /** What a call through this offset of an object's table can reach. C code has such tables too. */
    public SharedSet inSlot(long slot) {
        return untyped.of(slot, SiteUse.ANY);
    }

    /** The set for the transfer that ends {@code block}, or null if it needs none. */
    public @Nullable SharedSet at(FunctionCfg function, int block) {
        Indirect how = function.indirect(block);
        if (how == null || how.rest() == Indirect.Rest.NONE) {
            long callee = function.onlyCallee(block);
            boolean jumpsBack = program.image().imports().contains(callee)
                    && program.code().models().roleAt(callee) == Role.LONG_JUMP;
            return jumpsBack ? afterSetJump() : null;
        }
        return switch (how.rest()) {
            case LONG_JUMP -> afterSetJump();
            case UNWINDER -> pads();
            case VIRTUAL, POINTER, NONE -> {
                Bounds bounds = boundsAt(function, block);
                yield Objects.requireNonNullElse(bounds.typed(), bounds.untyped());
            }
        };
    }

    private synchronized SharedSet afterSetJump() {
        if (afterSetJump == null) {
            afterSetJump = new SharedSet("longjmp", List.of(new Group(Resumptions.afterSetJump(program))), false);
        }
        return afterSetJump;
    }

    private synchronized SharedSet pads() {
        if (pads == null) {
            pads = new SharedSet("unwinder", List.of(new Group(Resumptions.pads(program))), false);
        }
        return pads;
    }
}
