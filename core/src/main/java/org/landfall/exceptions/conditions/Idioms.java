package org.landfall.exceptions.conditions;

import java.util.stream.IntStream;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.symbolic.Atom;
import org.landfall.exceptions.symbolic.Snapshot;
import org.landfall.values.Bits;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;

/** Throws that compilers and libraries put into a program, under conditions that no caller shows. */
final class Idioms {
    /** In libc++, the codes from here on are for a match that takes too long, and for the library's own faults. */
    private static final int FIRST_REGEX_LIMIT = 12;

    private Idioms() {}

    /**
     * GCC's coroutines tell resuming from destroying by the low bit of a 16-bit index. Their handler rethrows if a flag
     * says that the initial suspension has failed, which the usual awaiters cannot.
     */
    static boolean isBeforeCoroutineStarts(Snapshot state) {
        boolean isCoroutine = state.path().common().stream()
                .map(atom -> atom.subject)
                .anyMatch(
                        subject -> subject.mask() == 1 && subject.is(Kind.AND) && isField(subject.left(), Short.BYTES));
        return isCoroutine
                && state.tests().size() == 1
                && isClearFlag(state.tests().get(0).outcome());
    }

    private static boolean isField(Term term, int size) {
        return term.is(Kind.CONTENT)
                && term.number() == size
                && term.left().unwrapped().base().is(Kind.INITIAL);
    }

    private static boolean isClearFlag(Atom atom) {
        return atom.only().orElse(1) == 0 && Bits.length(atom.subject.mask()) <= Byte.SIZE;
    }

    /** Whether the site is in a helper that throws a {@code regex_error} for something other than the pattern. */
    static boolean isRegexLimit(Site site) {
        Frame frame = site.frame();
        FunctionCfg function = frame.function();
        Program program = frame.module().program();
        return !program.returns(function.entry())
                && IntStream.range(0, function.blockCount())
                        .filter(block -> program.image()
                                .nameAt(function.onlyCallee(block))
                                .startsWith("_ZNSt3__111regex_errorC"))
                        .anyMatch(block -> codeAt(program.code(), function, block) >= FIRST_REGEX_LIMIT);
    }

    private static long codeAt(Code code, FunctionCfg function, int block) {
        return code.workers()
                .with(worker -> new FunctionValues(code, function, worker)
                        .fromEntry(block)
                        .argument(1)
                        .number()
                        .orElse(0));
    }
}
