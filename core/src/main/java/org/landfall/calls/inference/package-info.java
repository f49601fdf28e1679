/** Follows DWARF types through each function, and gives each site what its holder or its class can contain. */
package org.landfall.calls.inference;
