package org.landfall.calls.registers;

import org.landfall.calls.registers.RegisterNeeds.Needs;

/**
 * What a call site shows of its callee's signature, without types.
 *
 * @param unset the mask of the argument registers that hold nothing on any path to the site
 * @param usesResult whether the code after the call depends on the result register
 */
public record SiteUse(long unset, boolean usesResult) {
    public static final SiteUse ANY = new SiteUse(0, false);

    public boolean admits(Needs callee) {
        return (callee.needed() & unset) == 0 && !(usesResult && callee.returnsNothing());
    }
}
