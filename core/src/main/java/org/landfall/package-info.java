/**
 * The library. {@link org.landfall.Landfall#analyse} gives an {@link org.landfall.Analysis}, and everything else is a
 * view of that. Views are immutable, safe to share between threads, and built when they are asked for.
 *
 * <p>Addresses are link-time virtual addresses. Names come from the binary and are untrusted text. Enumerations may
 * gain constants in later releases.
 */
package org.landfall;
