/** The DWARF call frames in {@code .eh_frame}. */
package org.landfall.unwind.dwarf;
