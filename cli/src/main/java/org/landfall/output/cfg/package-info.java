/** The output of {@code cfg} and {@code functions}. */
package org.landfall.output.cfg;
