/**
 * Resolves one function's indirect transfers from values, jump tables above all, and disassembles again while that adds
 * code.
 */
package org.landfall.cfg.resolve;
