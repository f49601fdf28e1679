package org.landfall;

import java.util.Optional;
import org.landfall.exceptions.graph.Site;

/** A call that an exception passes on its way up the stack. */
public final class Call extends View {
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

    /** Where the call is in the source, if the debug information says. */
    public Optional<SourceLocation> source() {
        return function().sourceAt(address());
    }

    /** Its return address. */
    public long next() {
        return site.next();
    }

    /** Whether it is in the standard library's code. In a stripped file, the code of its headers cannot be told. */
    public boolean isInStandardLibrary() {
        return analysis.exceptions.library().holds(site.frame());
    }

    /** Whether it is a jump, so that its function has no frame left on the stack. */
    public boolean isTailCall() {
        return site.isTailCall();
    }

    @Override
    Object key() {
        return site;
    }
}
