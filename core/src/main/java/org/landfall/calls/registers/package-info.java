/**
 * Which argument registers a call sets and a callee needs, and where a pointer in a register can go. It assumes the
 * calling convention.
 */
package org.landfall.calls.registers;
