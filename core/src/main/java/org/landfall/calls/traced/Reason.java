package org.landfall.calls.traced;

import java.util.Locale;

/** Why a function is a likely target, from the strongest reason to the weakest. */
enum Reason {
    /** Its address, or that of its vtable, is seen to arrive at the call. */
    TRACED,
    /** It overrides the same function as one that arrives. */
    CLASS_FAMILY,
    /** It is stored at the offset that the call loads from. */
    SAME_OFFSET,
    /** It is in that slot of a vtable which fits all calls on the object. */
    FITTING_SLOT,
    /** The file takes its address, and it uses no more arguments than the call sets. */
    FITTING_ARGUMENTS;

    String inWords() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
