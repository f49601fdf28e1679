package org.landfall.exceptions.abi;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.survey.Fragment;
import org.landfall.image.Symbol;
import org.landfall.runtime.Role;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.LandingPadClause;

/** The routine that reads a frame's LSDA, and so the language whose rules apply. */
public enum Personality {
    CXX,
    /** Runs cleanups and never catches. A call that the table does not list passes. */
    C,
    /** Has one handler type, which takes everything, and passes no selector. */
    RUST,
    /** Reads the tables of C++ with types of its own, so any clause may apply. */
    FOREIGN;

    /** The personality of each routine that the program's call frames name. */
    public static Map<Long, Personality> of(Program program) {
        Map<Long, Personality> byTables = new HashMap<>();
        for (Fragment fragment : program.code().survey().fragments()) {
            if (fragment.handlers() != null) {
                byTables.merge(
                        fragment.unwindInfo().personality(), suggestedBy(fragment.callSites()), Personality::stronger);
            }
        }
        if (byTables.containsValue(RUST)) {
            program.functions().stream()
                    .filter(function -> beginsCatch(function, program))
                    .flatMap(function -> function.parts().stream())
                    .forEach(part -> byTables.replace(part.unwindInfo().personality(), CXX));
        }
        Map<Long, Personality> result = new HashMap<>();
        byTables.forEach((routine, guess) -> result.put(routine, named(nameOf(routine, program), guess)));
        return result;
    }

    /** C++ code whose handlers all take everything has the same tables as Rust, but calls its own runtime. */
    private static boolean beginsCatch(FunctionCfg function, Program program) {
        return IntStream.range(0, function.blockCount())
                .anyMatch(block -> program.code().models().roleAt(function.onlyCallee(block)) == Role.BEGIN_CATCH);
    }

    private static String nameOf(long routine, Program program) {
        long address = program.code().destination(routine);
        Symbol imported = program.image().importAt(address);
        return imported != null ? imported.name() : program.image().symbols().nameAt(address);
    }

    private static Personality named(String name, Personality guess) {
        if (name.startsWith("__gxx_personality")) {
            return CXX;
        } else if (name.startsWith("__gcc_personality")) {
            return C;
        } else if (name.contains("rust_eh_personality")) {
            return RUST;
        }
        return name.isEmpty() ? guess : FOREIGN;
    }

    /** Without a name, the tables tell: only C++ names types or leaves a table empty, and C has no actions at all. */
    private static Personality suggestedBy(List<CallSiteRecord> callSites) {
        Personality guess = callSites.isEmpty() ? CXX : C;
        for (CallSiteRecord site : callSites) {
            for (LandingPadClause clause : site.clauses()) {
                boolean typed = clause instanceof LandingPadClause.Catch
                        || (clause instanceof LandingPadClause.Specification list
                                && !list.allowed().isEmpty());
                guess = stronger(guess, typed ? CXX : clause.selector() == 0 ? C : RUST);
            }
        }
        return guess;
    }

    private static Personality stronger(Personality first, Personality second) {
        if (first == CXX || second == CXX) {
            return CXX;
        }
        return first == C ? second : first;
    }
}
