/** The output of {@code audit}. */
package org.landfall.output.audit;
