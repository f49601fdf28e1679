package org.landfall.dwarf;

/**
 * A position in the source of one function. A line or column that is not known is 0.
 *
 * @param function its mangled name if it has one, else its plain name, else empty
 */
public record SourceFrame(String function, String file, int line, int column) {}
