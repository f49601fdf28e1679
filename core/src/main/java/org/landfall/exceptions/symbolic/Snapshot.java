package org.landfall.exceptions.symbolic;

import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Abi;
import org.landfall.values.Term;
import org.landfall.values.Terms;

/** The machine at one point of a function. It changes only while its block runs. */
public final class Snapshot {
    private static final int MAX_TESTS = 6;

    /** The last branch on a way to a point, and what held before it. */
    public record Test(Atom outcome, PathCondition before) {}

    final Symbolism symbols;

    /** A register without a term is not known. */
    final @Nullable Term[] registers;

    /** The words of vector registers. */
    final Int2ObjectMap<Term> extras;

    Store store;
    PathCondition path;
    List<Test> tests;

    /** Where the block's call goes, once the block has run. */
    Term target = Terms.ZERO;

    private Snapshot(Symbolism symbols, @Nullable Term[] registers, Store store, PathCondition path, List<Test> tests) {
        this.symbols = symbols;
        this.registers = registers;
        this.store = store;
        this.path = path;
        this.tests = tests;
        extras = new Int2ObjectArrayMap<>();
    }

    static Snapshot atEntry(Symbolism symbols) {
        Abi abi = symbols.abi;
        Term[] registers = new Term[abi.registerCount() + 1];
        registers[abi.registerCount()] = symbols.inFlight;
        for (int register = 0; register < abi.registerCount(); register++) {
            if ((abi.flags() & Abi.bit(register)) == 0) {
                registers[register] = Terms.initial(register, abi.wordBits());
            }
        }
        return new Snapshot(symbols, registers, new Store(symbols, Map.of()), PathCondition.TRUE, List.of());
    }

    Snapshot copy() {
        Snapshot copy = new Snapshot(symbols, registers.clone(), new Store(symbols, store.overlays()), path, tests);
        copy.extras.putAll(extras);
        copy.target = target;
        return copy;
    }

    public PathCondition path() {
        return path;
    }

    /** One for each way here. Empty if a way has no branch, or if there are too many. */
    public List<Test> tests() {
        return tests;
    }

    /** An argument of the call that has just been made. */
    public Term argument(int index) {
        Abi abi = symbols.abi;
        if (index < abi.arguments().size()) {
            return Objects.requireNonNullElse(registers[abi.arguments().get(index)], Terms.unknown(-1));
        }
        Term pointer = registers[abi.stackPointer()];
        long offset = abi.returnAddressSize()
                + abi.firstStackArgument()
                + (long) (index - abi.arguments().size()) * abi.wordSize();
        return pointer == null ? Terms.unknown(-1) : store.read(symbols.plus(pointer, offset), abi.wordSize());
    }

    /** The state on one side of a branch, or null if the path rules that side out. */
    @Nullable
    Snapshot taking(Term condition, boolean truth) {
        Term decided = symbols.decided(condition);
        PathCondition taken = path.assuming(decided, truth);
        if (taken.isFalse()) {
            return null;
        }
        Snapshot next = copy();
        next.path = taken;
        next.tests = decided.is(Term.Kind.CONSTANT) ? tests : List.of(new Test(Atom.of(decided, truth), path));
        return next;
    }

    Snapshot join(Snapshot other) {
        Term chooser = chooser(other);
        Snapshot joined = new Snapshot(
                symbols, registers.clone(), store.join(other.store, chooser), path.or(other.path), joinTests(other));
        for (int register = 0; register < registers.length; register++) {
            Term mine = registers[register];
            Term theirs = other.registers[register];
            joined.registers[register] = mine == null || theirs == null ? null : symbols.either(chooser, mine, theirs);
        }
        extras.forEach((word, value) -> {
            if (value.equals(other.extras.get(word))) {
                joined.extras.put(word, value);
            }
        });
        return joined;
    }

    /** A condition that holds on every way to this state and on none to the other, if there is one. */
    private @Nullable Term chooser(Snapshot other) {
        List<Atom> mine = path.common();
        List<Atom> theirs = other.path.common();
        int shared = PathCondition.sharedPrefix(mine, theirs);
        for (Atom atom : mine.subList(shared, mine.size())) {
            if (other.path.excludes(atom)) {
                return atom.truth ? atom.condition : Terms.xor(atom.condition, Terms.ONE);
            }
        }
        for (Atom atom : theirs.subList(shared, theirs.size())) {
            if (path.excludes(atom)) {
                return atom.truth ? Terms.xor(atom.condition, Terms.ONE) : atom.condition;
            }
        }
        return null;
    }

    private List<Test> joinTests(Snapshot other) {
        if (tests.isEmpty() || other.tests.isEmpty() || tests.size() + other.tests.size() > MAX_TESTS) {
            return List.of();
        }
        return Stream.concat(tests.stream(), other.tests.stream()).toList();
    }
}
