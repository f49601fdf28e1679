/** The personality routines: which clause of an exception table takes which thrown type. */
package org.landfall.exceptions.abi;
