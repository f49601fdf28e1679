/** Finds where functions start, which one is {@code main}, and which never return. */
package org.landfall.cfg.entries;
