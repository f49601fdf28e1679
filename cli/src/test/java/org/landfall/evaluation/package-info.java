/** The program behind {@code scripts/evaluate}: scores the analysis of Debian's binaries against independent truth. */
package org.landfall.evaluation;
