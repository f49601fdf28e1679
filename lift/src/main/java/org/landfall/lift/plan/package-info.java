/**
 * The analysis before any function is written: how its blocks end, and which registers are its parameters and results.
 */
package org.landfall.lift.plan;
