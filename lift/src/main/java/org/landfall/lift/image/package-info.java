/** The original's memory, symbols and libraries, as the module and the linker must provide them. */
package org.landfall.lift.image;
