/**
 * The value analysis, over the IR. The {@link org.landfall.values.Interpreter} gives every register and
 * memory cell a symbolic term and records what branches prove about terms; the {@link org.landfall.values.Evaluator}
 * turns one term into a set of numbers on demand. It assumes that code keeps to the calling convention.
 */
package org.landfall.values;
