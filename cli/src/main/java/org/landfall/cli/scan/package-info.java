/**
 * Analyses many files in one JVM and writes a line for each. Lines keep the order of the walk, so a killed scan leaves
 * a prefix of its whole output, and the next run goes on from there.
 */
package org.landfall.cli.scan;
