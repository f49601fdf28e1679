/**
 * Reads what the unwinder reads: the call frames in {@code .eh_frame} and the language-specific data areas (LSDAs)
 * that they point to. It knows nothing about instructions or types.
 */
package org.landfall.unwind;
