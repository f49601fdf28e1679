package org.landfall;

import java.util.List;
import org.landfall.exceptions.findings.Hazards;
import org.landfall.exceptions.findings.IdleHandler;

/** The exceptions that can end a program, and the handlers that nothing reaches. */
public final class Audit {
    private final List<Finding> findings;
    private final List<UnreachedHandler> unreachedHandlers;

    private Audit(Analysis analysis) {
        findings = Hazards.of(analysis.exceptions, analysis.module).stream()
                .map(hazard -> new Finding(analysis, hazard))
                .toList();
        unreachedHandlers = IdleHandler.in(analysis.exceptions, analysis.module).stream()
                .map(handler -> new UnreachedHandler(analysis, handler))
                .toList();
    }

    /** Walks the exception flow several times, so keep the answer. */
    public static Audit of(Analysis analysis) {
        return new Audit(analysis);
    }

    /**
     * By severity, confidence, kind, and the function where the program ends. For each kind and type, every throw that
     * can end the program is in a finding, and so is every function where it certainly can; not every pair is.
     */
    public List<Finding> findings() {
        return findings;
    }

    /** In the analysed file itself, by function. */
    public List<UnreachedHandler> unreachedHandlers() {
        return unreachedHandlers;
    }
}
