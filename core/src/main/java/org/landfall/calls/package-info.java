/**
 * Bounds the indirect transfers whose targets do not follow from values. It assumes that a function is entered through
 * a pointer only if its address is taken or exported. Sites share their sets, so sites times targets is never stored.
 *
 * <p>With DWARF, {@code TypeInference} follows types through each function, {@code PointerFlows} collects how function
 * pointers move between holders, and {@code TypedSets} gives each site what its holder or its class can contain.
 */
package org.landfall.calls;
