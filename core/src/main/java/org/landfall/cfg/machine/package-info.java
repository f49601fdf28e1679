/** Decoding on several threads: each worker's buffers, and the walk over instructions that needs no graph. */
package org.landfall.cfg.machine;
