/** Writes one function in SSA form, with its calls, switches and landing pads. */
package org.landfall.lift.function;
