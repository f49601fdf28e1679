package org.landfall.cfg;

import org.landfall.values.CallEffects;

/** What the calls of one function do to it, from the summaries of their callees. */
public record Effects(Code code, Function function, Toolbox tools) implements CallEffects {
    @Override
    public long clobbered(int block) {
        long callee = function.onlyCallee(block);
        boolean visible = callee != 0 && code.image().isCode(callee);
        return visible ? code.summaries().clobbered(callee, tools) : code.abi().callerSaved();
    }

    @Override
    public boolean returnsTwice(int block) {
        long callee = function.onlyCallee(block);
        return callee != 0 && code.summaries().returnsTwice(callee, tools);
    }

    @Override
    public long poppedByUnwinder(int block) {
        Fragment part = function.partAt(function.last(block));
        return part == null ? 0 : part.argumentsSizeAt(function.last(block));
    }
}
