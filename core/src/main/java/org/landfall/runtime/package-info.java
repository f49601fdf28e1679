/**
 * What library functions do: whether they return, what they throw, and which functions they call back. The data
 * is data, in {@code functions.txt}; this package reads it and supplies the defaults for everything else.
 */
package org.landfall.runtime;
