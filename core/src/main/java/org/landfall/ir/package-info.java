/**
 * The one representation that analyses read, and the interfaces that an instruction set implements to produce it.
 * Decoding has two depths: {@link org.landfall.ir.Instruction} says where control goes, and
 * {@link org.landfall.ir.Ops} says what is computed. Both are reused buffers; nothing is kept per instruction.
 */
package org.landfall.ir;
