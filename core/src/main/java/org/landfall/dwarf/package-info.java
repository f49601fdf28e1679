/**
 * Reads DWARF 2 to 5 lazily: entries, types, locations and lines. A section is decompressed, and a unit is read, when
 * it is first needed. Everything is thread-safe. Damage shows as {@link org.landfall.support.MalformedException}.
 */
package org.landfall.dwarf;
