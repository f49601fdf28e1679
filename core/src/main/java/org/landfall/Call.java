package org.landfall;

import org.landfall.exceptions.Site;

/** A call that an exception passes on its way up the stack. */
public final class Call {
    private final Analysis analysis;
    final Site site;

    Call(Analysis analysis, Site site) {
        this.analysis = analysis;
        this.site = site;
    }

    public Function function() {
        return new Function(analysis, site.frame());
    }

    /** The call instruction. */
    public long address() {
        return site.address();
    }

    /** Its return address. */
    public long next() {
        return site.next();
    }

    /** Whether it is a jump, so that its function has no frame left on the stack. */
    public boolean isTailCall() {
        return site.isTailCall();
    }
}
