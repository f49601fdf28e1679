/** Addresses, byte cursors, worklists, warnings and limits. It knows nothing of binaries. */
package org.landfall.support;
