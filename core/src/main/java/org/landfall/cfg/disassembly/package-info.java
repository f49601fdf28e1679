/**
 * Recursive descent through one function, and the rules for which code belongs to it. What it reads of other functions
 * changes only between rounds.
 */
package org.landfall.cfg.disassembly;
