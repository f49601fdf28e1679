/**
 * What the unwinder reads, whatever table it is in: the stack height and personality of each stretch of code, and its
 * landing pads with their clauses. It knows nothing about instructions or types.
 */
package org.landfall.unwind;
