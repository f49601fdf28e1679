/** The functions whose address is taken, and the target sets that need no types. */
package org.landfall.calls.taken;
