package org.landfall.values;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.landfall.ir.Abi;
import org.landfall.values.Cells.Cell;
import org.landfall.values.Cells.Place;
import org.landfall.values.Phi.Arrival;

/**
 * The registers and cells that vary in the loops of one header. The first pass optimistically takes all to be
 * invariant; a back edge that brings another value marks the place as varying, and forces another pass.
 */
final class Loop {
    private final boolean irreducible;
    private long varyingRegisters;
    private final Set<Place> varyingCells = new HashSet<>();
    private boolean givenUp;
    private boolean enteredUnknown;

    /** In an irreducible loop, a back edge may come from a path on which the header's constraints do not hold. */
    Loop(boolean irreducible) {
        this.irreducible = irreducible;
    }

    /** Records that only back edges reach the header, so its state is unknown. Returns whether that is new. */
    boolean enterUnknown() {
        boolean changed = !enteredUnknown;
        enteredUnknown = true;
        return changed;
    }

    boolean enteredUnknown() {
        return enteredUnknown;
    }

    /** Gives each varying place in {@code state} a phi of {@code arrivals}. */
    void enter(State state, List<Arrival> arrivals, Abi abi) {
        for (int register = 0; register < state.registers.length; register++) {
            if ((abi.flags() & abi.callerSaved() & Abi.bit(register)) != 0) {
                state.registers[register] = null;
            } else if ((varyingRegisters & Abi.bit(register)) != 0) {
                state.registers[register] = Terms.phi(new Phi(arrivals, register, null), Bits.low(abi.wordBits()));
            }
        }
        List<Cell> cells = new ArrayList<>();
        for (Cell cell : state.cells.list()) {
            Place place = cell.place();
            if (!givenUp && place.base().invariant) {
                cells.add(varyingCells.contains(place) ? merged(place, arrivals) : cell);
            }
        }
        state.cells = new Cells(cells);
        if (irreducible) {
            state.constraints = PathConstraints.NONE;
        }
    }

    private static Cell merged(Place place, List<Arrival> arrivals) {
        return new Cell(place, Terms.phi(new Phi(arrivals, -1, place), Bits.low(8 * place.size())));
    }

    /** Marks what {@code back} holds differently from {@code assumed}, and says whether there was anything new. */
    boolean contradicts(State assumed, State back, Aliasing aliasing, int stackPointer) {
        long before = varyingRegisters;
        for (int register = 0; register < assumed.registers.length; register++) {
            Term value = assumed.registers[register];
            if (value != null && !value.equals(back.registers[register])) {
                varyingRegisters |= Abi.bit(register);
                if (register != stackPointer) {
                    aliasing.escape(value);
                    aliasing.escape(back.registers[register]);
                }
            }
        }
        boolean changed = varyingRegisters != before;
        for (Cell cell : assumed.cells.list()) {
            if (!cell.value().equals(back.cells.get(cell.place()))) {
                changed |= varyingCells.add(cell.place());
            }
        }
        return changed;
    }

    /** Forces convergence: everything but the {@code kept} registers is taken to vary. */
    void giveUp(long kept) {
        varyingRegisters |= ~kept;
        givenUp = true;
    }
}
