/**
 * Follows pointers through the facts of all functions, by inclusion. Each value keeps a few places, the nearest
 * first, so the work is linear, and the result may lack flows.
 */
package org.landfall.calls.points;
