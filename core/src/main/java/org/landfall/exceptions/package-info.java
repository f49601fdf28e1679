/**
 * Exception flow, one frame at a time, as the runtime does it. Each function becomes a frame of sites, and a site's
 * effect says what its frame does with each type. One fixpoint carries types up from throws, and another carries down
 * what the callers of a frame do with them. The flow of a single throw is then walked on demand.
 */
package org.landfall.exceptions;
