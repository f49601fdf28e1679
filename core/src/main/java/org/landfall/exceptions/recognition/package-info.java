/** Finds the functions of a runtime that is linked in without symbols, by what they do and who calls them. */
package org.landfall.exceptions.recognition;
