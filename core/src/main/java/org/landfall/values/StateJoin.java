package org.landfall.values;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.values.Cells.Cell;
import org.landfall.values.Phi.Arrival;

/** Joins the states of a block's incoming edges. Places with the same operands share a phi, so they stay equal. */
final class StateJoin {
    private final List<Arrival> arrivals;
    private final List<Term> phis = new ArrayList<>();

    private StateJoin(List<Arrival> arrivals) {
        this.arrivals = arrivals;
    }

    static State of(List<Arrival> arrivals, Abi abi, Aliasing aliasing) {
        State state = arrivals.get(0).state().copy();
        if (arrivals.size() > 1) {
            new StateJoin(List.copyOf(arrivals)).into(state, abi, aliasing);
        }
        return state;
    }

    private void into(State state, Abi abi, Aliasing aliasing) {
        for (int register = 0; register < state.registers.length; register++) {
            Term first = state.registers[register];
            if (first != null && !allHold(register, first)) {
                state.registers[register] = merged(first, new Phi(arrivals, register, null));
            }
        }
        int frame = abi.framePointer();
        for (Arrival arrival : arrivals) {
            if (!Objects.equals(state.registers[frame], arrival.state().registers[frame])) {
                aliasing.escape(arrival.state().registers[frame]);
            }
            state.constraints = state.constraints.or(arrival.state().constraints);
        }
        List<Cell> cells = new ArrayList<>();
        for (Cell cell : state.cells.list()) {
            Cell joined = allHold(cell) ? cell : merged(cell);
            if (joined != null) {
                cells.add(joined);
            }
        }
        state.cells = new Cells(cells);
    }

    private boolean allHold(int register, Term value) {
        for (int index = 1; index < arrivals.size(); index++) {
            if (!value.equals(arrivals.get(index).state().registers[register])) {
                return false;
            }
        }
        return true;
    }

    private boolean allHold(Cell cell) {
        for (int index = 1; index < arrivals.size(); index++) {
            if (!arrivals.get(index).state().cells.holds(cell)) {
                return false;
            }
        }
        return true;
    }

    private @Nullable Cell merged(Cell cell) {
        Term value = merged(cell.value(), new Phi(arrivals, -1, cell.place()));
        return value == null ? null : new Cell(cell.place(), value);
    }

    private @Nullable Term merged(Term first, Phi phi) {
        boolean same = true;
        long mask = 0;
        for (Arrival arrival : arrivals) {
            Term operand = phi.operand(arrival);
            if (operand == null) {
                return null;
            }
            same &= operand.equals(first);
            mask |= operand.mask;
        }
        return same ? first : shared(phi, mask);
    }

    private Term shared(Phi phi, long mask) {
        for (Term earlier : phis) {
            if (earlier.mask == mask && haveSameOperands(earlier.phi(), phi)) {
                return earlier;
            }
        }
        Term term = Terms.phi(phi, mask);
        phis.add(term);
        return term;
    }

    private boolean haveSameOperands(Phi first, Phi second) {
        for (Arrival arrival : arrivals) {
            if (!Objects.equals(first.operand(arrival), second.operand(arrival))) {
                return false;
            }
        }
        return true;
    }
}
