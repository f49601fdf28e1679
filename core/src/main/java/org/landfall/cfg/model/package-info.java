/** The result of recovery: functions, blocks and edges in primitive arrays, and the evidence for each entry. */
package org.landfall.cfg.model;
