/** LLVM's types, values and blocks as text. It knows nothing of the program. */
package org.landfall.lift.llvm;
