/**
 * Loads ELF files, their detached debug files and the libraries that they need. It trusts nothing in a file: a damaged
 * table costs only itself and leaves a warning.
 */
package org.landfall.format.elf;
