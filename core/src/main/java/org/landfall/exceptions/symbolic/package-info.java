/**
 * Runs one function on symbols, to find under which conditions each of its calls is made. It takes pointers with
 * different bases to be apart, so what it refutes is unlikely and not impossible.
 */
package org.landfall.exceptions.symbolic;
