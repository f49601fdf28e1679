/** The output of {@code calls}. */
package org.landfall.output.calls;
