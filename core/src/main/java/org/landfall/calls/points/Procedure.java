package org.landfall.calls.points;

import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.runtime.PointerModel;

/** A function with facts, and how its calls are treated. Procedures compare by identity. */
final class Procedure {
    final TracedFile file;
    final FunctionFacts facts;

    /** What stands for its code, if it is described or was found to allocate. */
    @Nullable
    PointerModel model;
    /** The one that each call of the facts goes to, where there is one. */
    final @Nullable Procedure[] callees;
    /** Its place in an order that has callees first, except in recursion. */
    int rank;
    /** Whether each call gets a copy of its facts, so that callers stay apart. */
    boolean isCopied;

    boolean hasInstance;
    /** The instance that all other calls share. */
    @Nullable
    Instance shared;

    Procedure(TracedFile file, FunctionFacts facts) {
        this.file = file;
        this.facts = facts;
        callees = new Procedure[facts.calls().size()];
    }

    boolean copies(CallFact call, Procedure callee) {
        return callee.isCopied && callee.file == file && callee.rank < rank && call.passesPointer();
    }
}
