/** Turns Itanium C++ ABI names into source-level text. Names are untrusted: any input gives an answer. */
package org.landfall.demangle;
