/**
 * Chooses the likely targets of each indirect call from the traced pointers, and narrows its bound.
 */
package org.landfall.calls.traced;
