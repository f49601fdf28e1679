/** The output of {@code eicfg}. */
package org.landfall.output.eicfg;
