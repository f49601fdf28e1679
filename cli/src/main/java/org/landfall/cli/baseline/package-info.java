/** The file in which a team lists the findings of {@code audit} that it accepts. */
package org.landfall.cli.baseline;
