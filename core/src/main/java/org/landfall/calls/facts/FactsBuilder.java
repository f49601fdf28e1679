package org.landfall.calls.facts;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.FunctionFacts.Comparison;
import org.landfall.calls.facts.FunctionFacts.Store;
import org.landfall.calls.facts.Source.Kind;
import org.landfall.cfg.model.FunctionCfg;

/** Collects the facts of one pass over a function. Loads from the same address are one source. */
final class FactsBuilder {
    private final Map<Pointer, Pointer> loads = new HashMap<>();
    private final Set<Store> stores = new LinkedHashSet<>();
    private final List<CallFact> calls = new ArrayList<>();
    private final List<Comparison> comparisons = new ArrayList<>(0);
    private final @Nullable Pointer[] parameters;
    private final List<Pointer> results = List.of(join(-1), join(-1));
    private int serial;
    private int usedParameters;

    FactsBuilder(int parameterCount) {
        parameters = new Pointer[parameterCount];
    }

    Pointer newSource(Kind kind, int number) {
        return Pointer.to(new Source(kind, number, ++serial));
    }

    /** A join that has no inputs yet. */
    Pointer join(int block) {
        Pointer join = newSource(Kind.JOIN, block);
        join.source().inputs = new ArrayList<>(2);
        return join;
    }

    Pointer either(Pointer first, Pointer second) {
        Pointer join = join(-1);
        join.source().join(first);
        join.source().join(second);
        return join;
    }

    Pointer parameter(int position) {
        Pointer known = parameters[position];
        if (known == null) {
            known = newSource(Kind.PARAMETER, position);
            parameters[position] = known;
        }
        return known;
    }

    Pointer load(Pointer address) {
        Pointer known = loads.get(address);
        if (known == null) {
            known = newSource(Kind.LOAD, 0);
            known.source().inputs = List.of(address);
            if (!address.is(Kind.ADDRESS)) {
                address.source().isDereferenced = true;
            }
            loads.put(address, known);
        }
        return known;
    }

    /** @param distance what is loaded before the address point of the object's vtable */
    Pointer virtualBase(Pointer object, Pointer distance) {
        Pointer base =
                newSource(Kind.VIRTUAL_BASE, (int) distance.source().address().offset());
        base.source().inputs = List.of(object);
        return base;
    }

    /** A pointer that is stored back a step further walks through an array. */
    void store(Pointer address, Pointer value) {
        if (value.is(Kind.LOAD) && value.source().address().equals(address)) {
            if (value.offset() != 0 && value.offset() % Integer.BYTES == 0) {
                stores.add(new Store(address, Pointer.to(value.source()).indexed((int) value.offset())));
            }
        } else if (value.mayPoint() && (address.mayPoint() || value.is(Kind.ADDRESS))) {
            stores.add(new Store(address, value));
        }
    }

    int callCount() {
        return calls.size();
    }

    void call(CallFact call) {
        calls.add(call);
    }

    Pointer result(@Nullable CallFact call, int number) {
        Pointer result = newSource(call == null ? Kind.UNKNOWN : Kind.RESULT, number);
        result.source().call = call;
        return result;
    }

    void returns(int number, Pointer value) {
        results.get(number).source().join(value);
    }

    void compare(Pointer loaded, Pointer address) {
        if (loaded.isExactly(Kind.LOAD) && address.is(Kind.ADDRESS)) {
            comparisons.add(new Comparison(loaded.source(), address.offset()));
        }
    }

    /** Notes that an instruction depends on the value. */
    void use(Pointer value) {
        if (value.is(Kind.PARAMETER)) {
            usedParameters |= 1 << value.source().number;
        }
    }

    FunctionFacts build(FunctionCfg function, int argumentRegisters) {
        List<Source> used = new ArrayList<>();
        for (Store store : stores) {
            number(store.address(), used);
            number(store.value(), used);
        }
        for (CallFact call : calls) {
            number(call.target(), used);
            markTables(call.target());
            for (Pointer argument : call.arguments()) {
                number(argument, used);
            }
        }
        List<Pointer> returned = List.of(simplified(results.get(0)), simplified(results.get(1)));
        returned.forEach(result -> number(result, used));
        for (int index = 0; index < used.size(); index++) {
            for (Pointer input : used.get(index).inputs) {
                number(input, used);
            }
        }
        int arity = Integer.SIZE - Integer.numberOfLeadingZeros(usedParameters & ((1 << argumentRegisters) - 1));
        return new FunctionFacts(
                function,
                used.size(),
                List.copyOf(stores),
                List.copyOf(calls),
                returned,
                List.copyOf(comparisons),
                arity);
    }

    private static void markTables(Pointer target) {
        for (Pointer slot : target.choices()) {
            if (slot.mayPoint() && !slot.is(Kind.ADDRESS)) {
                slot.source().isCalled = true;
            }
            for (Pointer table : slot.is(Kind.LOAD) ? slot.source().address().choices() : List.<Pointer>of()) {
                if (table.is(Kind.LOAD)) {
                    table.source().isTable = true;
                }
            }
        }
    }

    private static Pointer simplified(Pointer join) {
        List<Pointer> inputs = join.source().inputs;
        return inputs.size() > 1 ? join : inputs.isEmpty() ? Pointer.NOTHING : inputs.get(0);
    }

    private static void number(Pointer pointer, List<Source> used) {
        Source source = pointer.source();
        if (source.id < 0 && pointer.mayPoint() && source.kind != Kind.ADDRESS) {
            source.id = used.size();
            used.add(source);
        }
    }
}
