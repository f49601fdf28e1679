package org.landfall;

import org.landfall.exceptions.findings.IdleHandler;

/** A {@code catch} clause that no exception can enter. */
public final class UnreachedHandler extends View {
    private final Analysis analysis;
    private final IdleHandler handler;

    UnreachedHandler(Analysis analysis, IdleHandler handler) {
        this.analysis = analysis;
        this.handler = handler;
    }

    public Function function() {
        return new Function(analysis, handler.frame());
    }

    /** The first of the pads that lead to it. */
    public long pad() {
        return handler.pad();
    }

    public Clause clause() {
        return new Clause(analysis, handler.frame().module(), handler.clause());
    }

    @Override
    Object key() {
        return handler;
    }
}
