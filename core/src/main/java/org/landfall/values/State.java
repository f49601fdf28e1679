package org.landfall.values;

import org.jspecify.annotations.Nullable;

/** The machine at one point. A register without a term is unknown, and gets one when it is first read. */
final class State {
    final @Nullable Term[] registers;
    Cells cells;
    PathConstraints constraints;

    /** Where the block's last instruction goes, once the block has run. */
    @Nullable
    Term target;

    /** Whether the block's branch is taken, once the block has run. */
    @Nullable
    Term condition;

    State(@Nullable Term[] registers) {
        this(registers, Cells.NONE, PathConstraints.NONE);
    }

    State(@Nullable Term[] registers, Cells cells, PathConstraints constraints) {
        this.registers = registers;
        this.cells = cells;
        this.constraints = constraints;
    }

    State copy() {
        return new State(registers.clone(), cells, constraints);
    }
}
