/** The sets of targets that sites share. */
package org.landfall.calls.sets;
