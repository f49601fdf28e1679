/**
 * What {@code scripts/benchmark} runs: timings of whole processes, on real files and on generated worst cases. It needs
 * the JDK alone, so that the script can compile it without the build.
 */
package org.landfall.benchmark;
