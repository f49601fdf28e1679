package org.landfall.exceptions.conditions;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.Program;
import org.landfall.exceptions.conditions.Guard.Demand;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.symbolic.ArmedStreams;
import org.landfall.exceptions.symbolic.Atom;
import org.landfall.exceptions.symbolic.PathCondition;
import org.landfall.exceptions.symbolic.Snapshot;
import org.landfall.exceptions.symbolic.Substitution;
import org.landfall.exceptions.symbolic.Symbolism;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;

/** What one call does to a {@link Demand} of its callee. Null stands for one that it refutes. */
record Demands(Site site, Snapshot state, Substitution restated, Symbolism symbols, LibraryCode library) {
    /** A pattern comes first, or after the object or the buffer. */
    private static final int PATTERN_ARGUMENTS = 2;

    private static final Demand NONE = new Demand.None();

    @Nullable
    Demand after(Demand demand) {
        if (demand instanceof Demand.Unchecked unchecked) {
            if (!unchecked.isOpen()) {
                return NONE;
            }
            return unchecked.failures().isEmpty() ? atCheck(unchecked) : restate(unchecked);
        } else if (demand instanceof Demand.Armed armed) {
            return atStream(armed);
        }
        return demand instanceof Demand.Computed computed ? atPattern(computed) : demand;
    }

    /** The check is the last branch before a call that does not return, in a function that does. */
    private @Nullable Demand atCheck(Demand.Unchecked below) {
        Program program = site.frame().module().program();
        if (!program.returns(site.frame().function().entry())) {
            return below;
        } else if (calleeReturns() || state.tests().isEmpty()) {
            return NONE;
        }
        return open(
                below,
                state.tests().stream()
                        .filter(test -> !isCastOfFacet(test.outcome().subject, program.image()))
                        .filter(test -> !isChecked(below, test.before(), test.outcome()))
                        .map(Snapshot.Test::outcome)
                        .toList());
    }

    /** {@code std::use_facet} casts what a locale always holds. */
    private static boolean isCastOfFacet(Term tested, Image image) {
        if (!tested.is(Kind.RESULT) || !tested.right().is(Kind.CONSTANT)) {
            return false;
        }
        long descriptor = tested.right().number();
        Symbol copied = image.importAt(descriptor);
        String name = image.nameAt(descriptor)
                + (copied == null ? "" : copied.name())
                + ThrowLiterals.textAt(
                        image.pointerAt(descriptor + image.wordSize()).orElse(0), image);
        return name.contains("6locale5facetE");
    }

    private @Nullable Demand restate(Demand.Unchecked below) {
        return open(
                below,
                below.failures().stream()
                        .filter(failure -> !below.isExact() || !isAsked(failure))
                        .map(failure -> Atom.of(restated.apply(failure.condition), failure.truth))
                        .filter(failure -> !state.path()
                                .assuming(failure.condition, failure.truth)
                                .isFalse())
                        .filter(failure ->
                                failure.subject.is(Kind.CONSTANT) || !isChecked(below, state.path(), failure))
                        .toList());
    }

    private boolean isChecked(Demand.Unchecked demand, PathCondition path, Atom failure) {
        return demand.isExact() ? Checks.isValueless(failure) : Checks.cover(path, failure, symbols.code.abi());
    }

    /** For a failure in the callee's terms. */
    private boolean isAsked(Atom failure) {
        return failure.subject.is(Kind.CONTENT)
                && Checks.askAbout(
                        state.path(), restated.apply(failure.subject.left()).unwrapped(), symbols.code.abi());
    }

    /** A caller can test only for a failure that depends on what it passes. */
    private @Nullable Demand open(Demand.Unchecked below, List<Atom> failures) {
        if (failures.isEmpty()) {
            return null;
        }
        return new Demand.Unchecked(
                failures,
                failures.stream().allMatch(failure -> symbols.isAboutArguments(failure.condition)),
                below.isExact());
    }

    private boolean calleeReturns() {
        return site.frame().module().program().returns(site.frame().function().onlyCallee(site.block()));
    }

    /** A function that never returns is given the message of the error. */
    private List<String> literalsGiven() {
        Image image = site.frame().module().image();
        return IntStream.range(0, calleeReturns() ? PATTERN_ARGUMENTS : 0)
                .mapToObj(state::argument)
                .filter(argument -> argument.is(Kind.CONSTANT))
                .map(argument -> ThrowLiterals.textAt(argument.number(), image))
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** A literal is taken to be well formed, unless it plainly is not. */
    private @Nullable Demand atPattern(Demand.Computed below) {
        List<String> literals = literalsGiven();
        if (literals.isEmpty()) {
            return below;
        }
        boolean isMalformed = below.isRegex()
                && literals.stream().allMatch(text -> ThrowLiterals.isWhole(text) && RegexSyntax.isUnbalanced(text));
        return isMalformed ? NONE : null;
    }

    private @Nullable Demand atStream(Demand.Armed below) {
        if (library.isRuntime(site.frame())) {
            return below;
        }
        Term given = below.stream();
        Term stream = ArmedStreams.objectOf(given == null ? state.argument(0) : restated.apply(given));
        if (ArmedStreams.isArmed(state, stream)) {
            return NONE;
        }
        return symbols.isOutward(stream) && site.frame().roots().isEmpty() ? new Demand.Armed(stream) : null;
    }
}
