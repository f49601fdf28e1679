/**
 * Applies Landfall's JSON to a program in Ghidra, using only what Ghidra ships. Every change is preceded by a test of
 * whether it is needed, so that a second run leaves the program untouched.
 */
package landfall;
