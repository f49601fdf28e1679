package org.landfall.calls.traced;

import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.sets.Callee;

/** How many argument registers each function of a file uses, itself or by passing them on to a function that does. */
final class Arities {
    private static final int ROUNDS = 2;
    /** An argument stays in its register only until the first call of each path. */
    private static final int FIRST_CALLS = 8;

    private final TracedFile file;
    private final int[] arities;

    Arities(TracedFile file) {
        this.file = file;
        arities = file.facts.stream().mapToInt(FunctionFacts::arity).toArray();
        for (int round = 0; round < ROUNDS; round++) {
            for (int index = 0; index < arities.length; index++) {
                arities[index] = Math.max(arities[index], passedOn(file.facts.get(index)));
            }
        }
    }

    private int passedOn(FunctionFacts function) {
        int count = 0;
        for (CallFact call : function.calls()
                .subList(0, Math.min(FIRST_CALLS, function.calls().size()))) {
            int callee = call.available() <= count ? -1 : file.program.indexOf(call.callee());
            int wanted = callee >= 0 ? arities[callee] : call.prepared();
            for (int position = count; position < wanted; position++) {
                count = call.argument(position).isParameter(position) ? position + 1 : count;
            }
        }
        return count;
    }

    /** For a function of the file. */
    int of(long function) {
        return arities[file.program.indexOf(function)];
    }

    /** Whether the call can give the function all that it uses. */
    boolean fits(long function, int available) {
        int index = file.program.indexOf(function);
        return index < 0 || file.facts.get(index).arity() <= available;
    }

    /** Whether the function uses all the arguments that a call has prepared, as far as is known. */
    boolean uses(Callee target, int prepared) {
        int index = target.module() == file.index ? file.program.indexOf(target.address()) : -1;
        return index < 0 || arities[index] >= prepared;
    }
}
