/**
 * Lifts an x86-64 executable to LLVM IR that behaves as it does. Start at {@link org.landfall.lift.Lifting}.
 *
 * <p>Registers become SSA values, and the program's memory keeps its layout, its stack included. The frames that LLVM
 * makes for lifted functions live on a second stack, the host stack, and two trampolines switch between the two.
 */
package org.landfall.lift;
