/**
 * What must be known of every function before any is written: how its blocks end, and which registers it takes and
 * gives.
 */
package org.landfall.lift.plan;
