/**
 * The front end for little-endian AArch64. Floating-point and vector registers are not modelled; their instructions
 * clobber the general registers, flags and memory that they may write. Pointer authentication leaves a value unchanged.
 */
package org.landfall.isa.arm64;
