/**
 * Writes results as text, JSON and DOT, through the library's public API alone. Every writer streams, and escapes each
 * name for its format, because names come from the binary.
 */
@NullMarked
package org.landfall.output;

import org.jspecify.annotations.NullMarked;
