/**
 * Bounds the indirect transfers whose targets do not follow from values. It assumes that a function is entered through
 * a pointer only if its address is taken or exported. Sites share their sets, so sites times targets is never stored.
 */
package org.landfall.calls;
