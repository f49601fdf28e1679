/** The passes of an analysis in order, and the choice of a loader, unwind tables and an instruction set for a file. */
package org.landfall.pipeline;
