package org.landfall.output.flows;

import java.util.List;
import java.util.function.Predicate;
import org.landfall.Confidence;
import org.landfall.ExceptionType;
import org.landfall.Flow;
import org.landfall.ThrowSite;

/** The throw sites that a user asked about, the types, and the widest tier. */
public record Throws(List<ThrowSite> sites, Predicate<ExceptionType> wanted, Confidence least) {
    public boolean shows(Confidence confidence) {
        return confidence.isAtLeast(least);
    }
    /** Built anew on each call, so that a writer holds the landings of one site at a time. */
    public List<Flow> flows(ThrowSite site) {
        return site.flows().stream()
                .filter(flow -> wanted.test(flow.type()) && (least == Confidence.BOUNDED || shows(flow.confidence())))
                .toList();
    }
}
