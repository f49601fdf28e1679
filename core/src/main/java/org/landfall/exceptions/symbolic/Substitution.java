package org.landfall.exceptions.symbolic;

import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.landfall.values.Bits;
import org.landfall.values.Folding;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/** Restates a callee's terms in those of its caller, as they are at one call. */
public final class Substitution implements UnaryOperator<Term> {
    /** Beyond this many symbols deep, what a symbol was made from is forgotten. */
    static final int MAX_DEPTH = 4;

    private final Snapshot call;
    private final Store store;
    private final Symbolism symbols;
    private final Map<Term, Term> known = new HashMap<>();
    private int depth;

    public Substitution(Snapshot call, Symbolism symbols) {
        this.call = call;
        this.symbols = symbols;
        store = new Store(symbols, call.store.overlays());
    }

    @Override
    public Term apply(Term term) {
        return symbols.decided(restated(term));
    }

    private Term restated(Term term) {
        return Folding.outsideLoads(term, this::replaced);
    }

    private Term replaced(Term part) {
        if (part.is(Kind.CONSTANT) || (part.depth() > 0 && !part.is(Kind.CONTENT))) {
            return part;
        }
        Term value = known.get(part);
        if (value == null) {
            value = meaningOf(part);
            known.put(part, value);
        }
        return value;
    }

    private Term meaningOf(Term symbol) {
        Term value =
                switch (symbol.kind()) {
                    case INITIAL -> call.registers[(int) symbol.number()];
                    case CONTENT ->
                        store.read(
                                Terms.truncate(restated(symbol.left()), symbols.abi.wordBits()), (int) symbol.number());
                    case DERIVED, RESULT -> depth < MAX_DEPTH ? derived(symbol) : null;
                    default -> null;
                };
        return value != null ? value : symbols.fresh(Bits.length(symbol.mask()));
    }

    private Term derived(Term symbol) {
        depth++;
        Term condition = symbol.condition();
        Term left = restated(symbol.left());
        Term right = restated(symbol.right());
        Term chooser = condition == null ? null : apply(condition);
        depth--;
        if (symbol.is(Kind.RESULT)) {
            return symbols.result(symbol.mask(), left, right);
        }
        return chooser == null
                ? symbols.derived(symbol.mask(), left, right, null)
                : symbols.choice(chooser, left, right);
    }
}
