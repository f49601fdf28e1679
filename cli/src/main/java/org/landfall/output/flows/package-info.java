/** The output of {@code throws} and {@code handlers}. */
package org.landfall.output.flows;
