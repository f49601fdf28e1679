package org.landfall.lift.plan;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.survey.Fragment;
import org.landfall.image.Symbol;
import org.landfall.ir.EdgeKind;
import org.landfall.lift.plan.Target.Computed;
import org.landfall.lift.plan.Target.Import;
import org.landfall.lift.plan.Target.Local;
import org.landfall.lift.plan.Target.Lost;
import org.landfall.lift.plan.Target.Own;
import org.landfall.lift.plan.Target.Refused;
import org.landfall.support.MalformedException;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.UnwindInfo;

/** Reads from the recovered graph how each block of one function ends. */
record Exits(Program program, FunctionCfg function, WorkerContext worker) {
    private static final Set<String> RETURN_TWICE =
            Set.of("setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "getcontext", "vfork", "__vfork");

    /** Coroutines would share a host stack, profiling hooks read their caller's frame, and libmvec takes AVX values. */
    private static final Pattern UNSUPPORTED = Pattern.compile("makecontext|_?mcount|__fentry__|_ZGV[cde][NM]\\d.*");

    Exit of(int block) {
        long target = worker.decoder().decode(function.last(block)).target;
        return switch (function.flow(block)) {
            case NEXT, SYSTEM_CALL, BREAKPOINT -> new Exit.Jump(next(block));
            case JUMP -> new Exit.Jump(jump(block, EdgeKind.JUMP, target));
            case BRANCH -> new Exit.Branch(jump(block, EdgeKind.BRANCH, target), next(block));
            case CALL -> directCall(block, target);
            case INDIRECT_CALL -> call(block, indirectCallee(block));
            case INDIRECT_JUMP -> indirectJump(block);
            case RETURN -> new Exit.Return();
            case TRAP, INVALID -> new Exit.Jump(new Lost(function.end(block)));
        };
    }

    private Target next(int block) {
        return jump(block, EdgeKind.FALLTHROUGH, function.end(block));
    }

    private Target jump(int block, EdgeKind kind, long target) {
        int successor = function.successor(block, kind);
        return successor >= 0 ? new Local(successor) : tailCall(callee(target));
    }

    private static Target tailCall(Target callee) {
        boolean needsFrame = callee instanceof Import imported && imported.returnsTwice();
        return needsFrame ? new Refused("a jump to a function that returns twice") : callee;
    }

    private Target callee(long target) {
        long address = program.image().imports().contains(target)
                ? target
                : program.code().destination(target, worker);
        Symbol imported = program.image().imports().at(address);
        if (imported == null) {
            int index = program.indexOf(address);
            return index < 0 ? new Lost(address) : new Own(index);
        } else if (UNSUPPORTED.matcher(imported.name()).matches()) {
            return new Refused("a call of " + imported.name());
        }
        return new Import(address, RETURN_TWICE.contains(imported.name()));
    }

    /** Only a GOT entry, which the loader fills, is resolved statically; any other target is looked up at run time. */
    private Target indirectCallee(int block) {
        Indirect how = function.indirect(block);
        long only = function.onlyCallee(block);
        return how != null && how.method().equals(Indirect.GOT) && only != 0 ? callee(only) : new Computed();
    }

    private Exit directCall(int block, long target) {
        int inside = function.successor(block, EdgeKind.JUMP);
        if (inside < 0) {
            return call(block, callee(target));
        }
        boolean readsProgramCounter = target == function.end(block);
        return new Exit.Jump(readsProgramCounter ? new Local(inside) : new Refused("a call into its own function"));
    }

    private Exit indirectJump(int block) {
        Set<Integer> cases = new TreeSet<>();
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (function.edgeKind(edge) == EdgeKind.JUMP) {
                cases.add(function.edgeTarget(edge));
            }
        }
        if (function.successor(block, EdgeKind.FALLTHROUGH) >= 0) {
            // A conditional jump to a thunk or a stub.
            return new Exit.Branch(new Computed(), next(block));
        } else if (cases.isEmpty()) {
            return new Exit.Jump(tailCall(indirectCallee(block)));
        }
        Indirect how = function.indirect(block);
        boolean closed = how != null && how.rest() == Indirect.Rest.NONE && !function.isUnresolved(block);
        return new Exit.Switch(List.copyOf(cases), !closed || function.calleeCount(block) > 0);
    }

    private Exit call(int block, Target callee) {
        int successor = function.successor(block, EdgeKind.FALLTHROUGH);
        Target next = successor >= 0 ? new Local(successor) : new Lost(function.end(block));
        if (callee instanceof Lost || callee instanceof Refused) {
            return new Exit.Jump(callee);
        }
        try {
            return new Exit.Call(callee, next, handler(block));
        } catch (MalformedException problem) {
            return new Exit.Jump(new Refused("a call whose unwinding tables are damaged"));
        }
    }

    private Exit.@Nullable Handler handler(int block) {
        Fragment part = function.partAt(function.end(block) - 1);
        if (part == null || part.handlers() == null) {
            return null;
        }
        CallSiteRecord site = function.callSite(block);
        if (site == null && part.hasDamagedHandlers()) {
            throw new MalformedException("its row may be missing");
        } else if (site == null) {
            return personalityName(part).startsWith("__gcc_personality") ? null : new Exit.Terminate();
        } else if (site.pad() == 0) {
            return null;
        }
        int pad = function.blockAt(site.pad());
        if (pad < 0) {
            throw new MalformedException("its pad is not code");
        } else if (part.heightAt(function.last(block)) == UnwindInfo.UNKNOWN_HEIGHT) {
            throw new MalformedException("its call frame cannot be read");
        }
        return new Exit.Pad(pad, site.clauses(), part.unwindInfo().argumentsSizeAt(function.last(block)));
    }

    /** The import or function that reads the function's exception tables, or 0. */
    long personality() {
        for (Fragment part : function.parts()) {
            if (part.handlers() != null) {
                return personality(part);
            }
        }
        return 0;
    }

    private long personality(Fragment part) {
        return program.code().destination(part.unwindInfo().personality(), worker);
    }

    private String personalityName(Fragment part) {
        Symbol imported = program.image().importAt(personality(part));
        return imported == null ? "" : imported.name();
    }
}
