package org.landfall;

import java.util.List;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.unwind.LandingPadClause;
import org.landfall.unwind.LandingPadClause.Catch;
import org.landfall.unwind.LandingPadClause.CatchAll;
import org.landfall.unwind.LandingPadClause.Specification;

/** One reason to enter a pad. */
public final class Clause extends View {
    public enum Kind {
        CLEANUP,
        CATCH,
        CATCH_ALL,
        /** Applies to whatever matches none of its types. */
        SPECIFICATION
    }

    private final Analysis analysis;
    private final LoadedModule module;
    final LandingPadClause clause;

    Clause(Analysis analysis, LoadedModule module, LandingPadClause clause) {
        this.analysis = analysis;
        this.module = module;
        this.clause = clause;
    }

    static Kind kindOf(LandingPadClause clause) {
        if (clause instanceof Catch) {
            return Kind.CATCH;
        } else if (clause instanceof CatchAll) {
            return Kind.CATCH_ALL;
        }
        return clause instanceof Specification ? Kind.SPECIFICATION : Kind.CLEANUP;
    }

    public Kind kind() {
        return kindOf(clause);
    }

    /** The number that the exception table gives the clause. */
    public int selector() {
        return clause.selector();
    }

    /** The one type of a catch, or the types that a specification allows. */
    public List<ExceptionType> types() {
        List<Long> descriptors = clause instanceof Specification list ? list.allowed() : List.of();
        return (clause instanceof Catch handler ? List.of(handler.type()) : descriptors)
                .stream()
                        .map(descriptor -> new ExceptionType(analysis.exceptions
                                .types()
                                .at(module, descriptor)
                                .name()))
                        .toList();
    }

    @Override
    Object key() {
        return List.of(module, clause);
    }
}
