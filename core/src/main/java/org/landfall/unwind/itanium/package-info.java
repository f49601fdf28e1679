/**
 * The language-specific data areas (LSDAs) of the Itanium C++ ABI, and the pointer encodings that they share with call
 * frames.
 */
package org.landfall.unwind.itanium;
