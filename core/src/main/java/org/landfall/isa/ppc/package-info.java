/**
 * The front end for 32-bit big-endian PowerPC. Floating-point and vector registers are not modelled; their instructions
 * clobber the general registers, condition bits and memory that they may write.
 */
package org.landfall.isa.ppc;
