/**
 * The instruction-level graph whose edges carry exception states, after "Exceptional Interprocedural Control Flow
 * Graphs for x86-64 Binaries". A state holds only what its own frame has done, so each function is explored once. It
 * assumes that a function ends the handlers that it begins. Edges are not stored: they are derived again when read.
 */
package org.landfall.exceptions.states;
