/**
 * Turns the bytes of an ELF file into an {@link org.landfall.image.Image}: memory after relocation, symbols and imports.
 * It trusts nothing in the file. A damaged table costs only itself and leaves a warning.
 */
package org.landfall.format.elf;
