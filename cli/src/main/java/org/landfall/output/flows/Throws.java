package org.landfall.output.flows;

import java.util.List;
import java.util.function.Predicate;
import org.landfall.ExceptionType;
import org.landfall.Flow;
import org.landfall.ThrowSite;

/** The throw sites that a user asked about, and the types. */
public record Throws(List<ThrowSite> sites, Predicate<ExceptionType> wanted) {
    /** Built anew on each call, so that a writer holds the landings of one site at a time. */
    public List<Flow> flows(ThrowSite site) {
        return site.flows().stream().filter(flow -> wanted.test(flow.type())).toList();
    }
}
