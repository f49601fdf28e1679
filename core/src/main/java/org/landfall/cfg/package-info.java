/**
 * Recovers functions and their blocks. A linear sweep gathers references; each function is then explored from its
 * entry, independently of the others, until no new function appears and no further one is found never to return. A
 * transfer whose targets do not follow from values is described here and bounded in {@code org.landfall.calls}.
 */
package org.landfall.cfg;
