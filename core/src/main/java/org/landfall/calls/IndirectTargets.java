package org.landfall.calls;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.inference.TypedSets;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.registers.SiteUse;
import org.landfall.calls.registers.SiteUses;
import org.landfall.calls.registers.SpoiledRegisters;
import org.landfall.calls.returns.Resumptions;
import org.landfall.calls.returns.ReturnEdges;
import org.landfall.calls.sets.Callee;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.calls.sets.SharedSet;
import org.landfall.calls.taken.Confinement;
import org.landfall.calls.taken.TakenFunctions;
import org.landfall.calls.taken.UntypedSets;
import org.landfall.calls.traced.SiteChooser;
import org.landfall.calls.traced.TracedSite;
import org.landfall.calls.traced.Tracing;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.dwarf.DebugInfo;
import org.landfall.runtime.Role;
import org.landfall.support.Cancellation;
import org.landfall.support.Doubt;
import org.landfall.support.Limit;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** The target set of each transfer that can reach more than its block's own edges and callees. Thread-safe. */
public final class IndirectTargets {
    /** A site's bound without types, and with them if its target has one. */
    private record Bounds(
            SiteUse use, SharedSet untyped, @Nullable SharedSet typed) {}

    private final Program program;
    private final UntypedSets untyped;
    private final Resumptions resumptions;
    private final @Nullable DebugInfo debugInfo;
    /**
     * By function and block, for open transfers and for the library calls that are given functions. Null if untraced.
     */
    private final @Nullable Map<FunctionCfg, Int2ObjectMap<LikelyTargets>> likely;

    /** For each function that has open transfers, their bounds by block. */
    private final Map<FunctionCfg, Int2ObjectMap<Bounds>> sites;

    private Map<Long, Set<Callee>> rethrown = Map.of();

    private IndirectTargets(
            Program program,
            UntypedSets untyped,
            Map<FunctionCfg, Int2ObjectMap<Bounds>> sites,
            @Nullable DebugInfo debugInfo,
            @Nullable Map<FunctionCfg, Int2ObjectMap<LikelyTargets>> likely) {
        this.likely = likely;
        this.program = program;
        this.untyped = untyped;
        this.sites = sites;
        this.debugInfo = debugInfo;
        resumptions = new Resumptions(program);
    }

    /** Bounds each open transfer by the addresses that are taken, its vtable slot and the registers that it sets. */
    public static IndirectTargets of(Program program) {
        Code code = program.code();
        Confinement confined = new Confinement(program);
        TakenFunctions taken = code.workers().with(worker -> new TakenFunctions(program, confined, worker));
        UntypedSets untyped = new UntypedSets(code, taken);
        SpoiledRegisters spoiled = new SpoiledRegisters(code);
        List<FunctionCfg> callers = program.functions().stream()
                .filter(function -> function.openBlocks().length > 0)
                .toList();
        List<Int2ObjectMap<Bounds>> bounds = code.workers().map(callers, (worker, function) -> {
            SiteUses uses = new SiteUses(code, function, spoiled, worker);
            return byOpenBlock(function, block -> {
                SiteUse use = uses.at(block);
                return new Bounds(use, untyped.of(UntypedSets.slotOf(function, block), use), null);
            });
        });
        Map<FunctionCfg, Int2ObjectMap<Bounds>> sites = new LinkedHashMap<>();
        for (int index = 0; index < callers.size(); index++) {
            sites.put(callers.get(index), bounds.get(index));
        }
        return new IndirectTargets(program, untyped, sites, null, null);
    }

    private static Int2ObjectMap<Bounds> byOpenBlock(FunctionCfg function, IntFunction<Bounds> bound) {
        Int2ObjectMap<Bounds> bounds = new Int2ObjectOpenHashMap<>(2);
        for (int block : function.openBlocks()) {
            bounds.put(block, bound.apply(block));
        }
        return bounds;
    }

    /** Narrows the sets by declared types. Damage anywhere may hide a cast, so it costs every site its types. */
    public IndirectTargets withTypes(DebugInfo types) {
        Map<FunctionCfg, Int2ObjectMap<Bounds>> narrowed = sites;
        try {
            narrowed = sites.isEmpty() ? sites : program.code().workers().with(worker -> narrow(types, worker));
        } catch (MalformedException problem) {
            program.image()
                    .warnings()
                    .add(
                            Warnings.Kind.DAMAGE,
                            DebugInfo.SUBJECT + " cannot be used for types: " + problem.getMessage());
        } catch (RuntimeException bug) {
            Cancellation.check();
            program.image()
                    .warnings()
                    .add(
                            Warnings.Kind.INTERNAL_ERROR,
                            "internal error while inferring types (" + bug + "); they are not used");
        }
        if (program.image().limits().count(Limit.RECORD_PARTS) > 0) {
            // A cast that was not seen may bring a target to any typed call.
            sites.keySet()
                    .forEach(function -> program.image().warnings().doubts().add(Doubt.LIMIT, function.entry()));
        }
        return new IndirectTargets(program, untyped, narrowed, types, null);
    }

    private Map<FunctionCfg, Int2ObjectMap<Bounds>> narrow(DebugInfo types, WorkerContext worker) {
        TypedSets typed = new TypedSets(new TypedProgram(program, taken(), types), untyped, worker);
        Map<FunctionCfg, Int2ObjectMap<Bounds>> narrowed = new HashMap<>();
        for (FunctionCfg function : sites.keySet()) {
            narrowed.put(function, byOpenBlock(function, block -> {
                Bounds bounds = boundsAt(function, block);
                return new Bounds(bounds.use(), bounds.untyped(), typed.at(function, block, bounds.use()));
            }));
        }
        return narrowed;
    }

    public SiteChooser chooser(TracedFile file, Tracing tracing) {
        return new SiteChooser(file, tracing, untyped);
    }

    /** Adds the likely targets, and narrows the sets that have no types. */
    public IndirectTargets withTracing(SiteChooser chooser) {
        Map<FunctionCfg, Int2ObjectMap<Bounds>> narrowed = new HashMap<>();
        sites.forEach((function, bounds) -> narrowed.put(function, new Int2ObjectOpenHashMap<>(bounds)));
        List<FunctionFacts> callers = chooser.facts();
        List<Int2ObjectMap<LikelyTargets>> chosen =
                program.code().workers().map(callers, (worker, caller) -> choose(chooser, caller, narrowed));
        Map<FunctionCfg, Int2ObjectMap<LikelyTargets>> byFunction = new HashMap<>();
        for (int index = 0; index < callers.size(); index++) {
            if (!chosen.get(index).isEmpty()) {
                byFunction.put(callers.get(index).function(), chosen.get(index));
            }
        }
        IndirectTargets traced = new IndirectTargets(program, untyped, narrowed, debugInfo, byFunction);
        traced.rethrown = chooser.originsOfRethrown();
        return traced;
    }

    /** The calls that have filled the {@code exception_ptr} that is rethrown at {@code address}; none if it was lost. */
    public Set<Callee> originsOfRethrown(long address) {
        return rethrown.getOrDefault(address, Set.of());
    }

    /** Changes the caller's own entry of {@code bounds}, and no other. */
    private static Int2ObjectMap<LikelyTargets> choose(
            SiteChooser chooser, FunctionFacts caller, Map<FunctionCfg, Int2ObjectMap<Bounds>> bounds) {
        FunctionCfg function = caller.function();
        Int2ObjectMap<LikelyTargets> chosen = new Int2ObjectOpenHashMap<>(0);
        for (CallFact call : caller.calls()) {
            LikelyTargets targets = function.isOpen(call.block())
                    ? narrow(chooser, caller, call, Objects.requireNonNull(bounds.get(function)))
                    : chooser.handedOver(caller, call);
            if (targets != null) {
                chosen.put(call.block(), targets);
            }
        }
        return chosen;
    }

    private static LikelyTargets narrow(
            SiteChooser chooser, FunctionFacts caller, CallFact call, Int2ObjectMap<Bounds> bounds) {
        Bounds before = bounds.get(call.block());
        TracedSite site = chooser.at(caller, call, new SiteChooser.Known(before.use(), before.typed()));
        bounds.put(call.block(), new Bounds(before.use(), site.untyped(), before.typed()));
        return site.likely();
    }

    public boolean isTraced() {
        return likely != null;
    }

    /** The likely targets of an open transfer, or what a library call is given to call. Null if there is no choice. */
    public @Nullable LikelyTargets likelyAt(FunctionCfg function, int block) {
        Int2ObjectMap<LikelyTargets> own = likely == null ? null : likely.get(function);
        return own == null ? null : own.get(block);
    }

    private Bounds boundsAt(FunctionCfg function, int block) {
        return Objects.requireNonNull(sites.get(function)).get(block);
    }

    public @Nullable DebugInfo debugInfo() {
        return debugInfo;
    }

    /** For an open transfer: its set as it is without debug information. */
    public SharedSet withoutTypes(FunctionCfg function, int block) {
        return boundsAt(function, block).untyped();
    }

    /** For an open transfer: whether the target was given a type. */
    public boolean isTyped(FunctionCfg function, int block) {
        return boundsAt(function, block).typed() != null;
    }

    public TakenFunctions taken() {
        return untyped.taken;
    }

    /** Every function that a pointer can hold, and so every function that another file can call. */
    public SharedSet anyFunction() {
        return inSlot(UntypedSets.ANY_SLOT);
    }

    /** What a call through this offset of an object's table can reach. C code has such tables too. */
    public SharedSet inSlot(long slot) {
        return untyped.of(slot, SiteUse.ANY);
    }

    /** Where functions return to, if each open transfer reaches what {@code sets} gives it. */
    public ReturnEdges returnEdges(ReturnEdges.Sets sets) {
        return new ReturnEdges(program, sets, anyFunction(), resumptions);
    }

    /** The set for the transfer that ends {@code block}, or null if it needs none. */
    public @Nullable SharedSet at(FunctionCfg function, int block) {
        Indirect how = function.indirect(block);
        if (how == null || how.rest() == Indirect.Rest.NONE) {
            long callee = function.onlyCallee(block);
            boolean jumpsBack = program.image().imports().contains(callee)
                    && program.code().models().roleAt(callee) == Role.LONG_JUMP;
            return jumpsBack ? resumptions.afterSetJump() : null;
        }
        return switch (how.rest()) {
            case LONG_JUMP -> resumptions.afterSetJump();
            case UNWINDER -> resumptions.pads();
            case VIRTUAL, POINTER, NONE -> {
                Bounds bounds = boundsAt(function, block);
                yield Objects.requireNonNullElse(bounds.typed(), bounds.untyped());
            }
        };
    }
}
