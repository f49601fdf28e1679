package org.landfall.cfg.query;

import org.landfall.cfg.code.CalleeSummaries;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.survey.Fragment;
import org.landfall.unwind.UnwindInfo;
import org.landfall.values.CallEffects;

/** What the calls of one function do to it, from the summaries of their callees. */
public record Effects(Code code, FunctionCfg function, WorkerContext worker) implements CallEffects {
    @Override
    public Effect of(int block, long target) {
        long callee = function.onlyCallee(block) == 0 ? target : function.onlyCallee(block);
        CalleeSummaries summaries = code.summaries();
        if (!code.image().isCode(callee)) {
            return new Effect(code.abi().callerSaved(), popped(block, callee), returnsTwice(block), null);
        }
        // Behind an import stub, another file's definition may take the place of the one that we see.
        boolean direct = worker.decoder().decode(function.last(block)).target == callee;
        return new Effect(
                summaries.clobbered(callee, worker) | (direct ? 0 : code.abi().stubScratch()),
                popped(block, callee),
                summaries.returnsTwice(callee, worker),
                direct && !summaries.returnsTwice(callee, worker) ? summaries.shortBody(callee, worker) : null);
    }

    /** The mask of registers that may differ when the block's call returns. */
    public long clobbered(int block) {
        return of(block, 0).clobbered();
    }

    /** Whether the block's call can return again later, as {@code setjmp} does. */
    public boolean returnsTwice(int block) {
        long callee = function.onlyCallee(block);
        return callee != 0 && code.summaries().returnsTwice(callee, worker);
    }

    /** Only stack arguments can be popped. The call frame shows it for any callee, and the code for one of ours. */
    private long popped(int block, long callee) {
        if (!code.abi().arguments().isEmpty()) {
            return 0;
        }
        Fragment part = function.partAt(function.last(block));
        long before = part == null ? UnwindInfo.UNKNOWN_HEIGHT : part.heightAt(function.last(block));
        if (part != null && before != UnwindInfo.UNKNOWN_HEIGHT && before != UnwindInfo.SOME_HEIGHT) {
            long difference = before - part.heightAt(function.end(block));
            return difference == code.abi().wordSize() ? difference : 0;
        }
        return code.image().isCode(callee) ? code.summaries().popped(callee, worker) : 0;
    }

    @Override
    public long poppedByUnwinder(int block) {
        Fragment part = function.partAt(function.last(block));
        return part == null ? 0 : part.unwindInfo().argumentsSizeAt(function.last(block));
    }
}
