package org.landfall.exceptions.conditions;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.landfall.exceptions.symbolic.Atom;
import org.landfall.exceptions.symbolic.PathCondition;
import org.landfall.ir.Abi;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Terms;

/**
 * Judges whether a path has tested for what an accessor is about to refuse. Where both tests have one subject, the path
 * condition decides. Otherwise it is enough that the earlier one looks at the same index and the same container.
 */
final class Checks {
    private static final int MAX_DEPTH = 4;
    private static final int OBJECT_WORDS = 6;
    private static final int STRING_WORDS = 2;
    private static final long VALUELESS = 0xff;
    private static final long FIRST_ADDRESS = 0x1000;

    /** A test has looked at {@code reach} bytes from {@code address}. */
    private record Look(Term address, long reach) {
        boolean covers(Term field) {
            long distance = field.offset() - address.offset();
            return field.base().equals(address.base()) && distance >= 0 && distance < reach;
        }
    }

    private final long word;
    private final int stackPointer;
    private final Set<Term> symbols = new HashSet<>();
    private final List<Look> looks = new ArrayList<>();

    private Checks(Atom test, Abi abi) {
        word = abi.wordSize();
        stackPointer = abi.stackPointer();
        for (Term side : sidesOf(test)) {
            addValue(side, MAX_DEPTH);
            if (test.other != null) {
                // An iterator is compared with the end, which lies in the container.
                looks.add(new Look(side.unwrapped(), 1));
            }
        }
    }

    static boolean cover(PathCondition path, Atom failure, Abi abi) {
        return isAfterMatch(failure)
                || path.cases().stream().allMatch(atoms -> atoms.stream().anyMatch(test -> covers(test, failure, abi)));
    }

    /** The path condition decides a test of the flag itself. This is for a call on the object that could not be read. */
    static boolean askAbout(PathCondition path, Term flag, Abi abi) {
        return path.common().stream()
                .flatMap(test -> variablesOf(test.subject))
                .anyMatch(asked -> asked.is(Kind.RESULT)
                        && new Look(asked.left().unwrapped(), (long) OBJECT_WORDS * abi.wordSize()).covers(flag));
    }

    /** One past what a search of the string has found is within it, and one past {@code npos} is 0. */
    private static boolean isAfterMatch(Atom failure) {
        Term position = failure.greaterSide();
        if (position == null || !position.base().is(Kind.RESULT) || position.offset() != 1) {
            return false;
        }
        Look searched = new Look(position.base().left().unwrapped(), STRING_WORDS * Long.BYTES);
        return sidesOf(failure).stream()
                .flatMap(Checks::variablesOf)
                .anyMatch(size -> size.is(Kind.CONTENT) && searched.covers(fieldOf(size)));
    }

    /** Whether the position is neither a constant nor made of the string's size and the results of calls. */
    static boolean isCounted(Atom failure) {
        Term position = failure.greaterSide();
        List<Term> size = sidesOf(failure).stream()
                .filter(side -> !side.equals(position))
                .flatMap(Checks::variablesOf)
                .toList();
        return position != null
                && variablesOf(position).anyMatch(variable -> !variable.is(Kind.RESULT) && !size.contains(variable));
    }

    /** {@code std::visit} checks for a variant that an earlier exception has emptied. */
    static boolean isValueless(Atom failure) {
        return failure.only().stream()
                .anyMatch(value -> value == failure.subject.mask() && (value & VALUELESS) == VALUELESS);
    }

    private static boolean covers(Atom test, Atom failure, Abi abi) {
        boolean provesTooLittle =
                test.isInequality() && failure.other == null && failure.only().isEmpty();
        if (test.isAbout(failure) || provesTooLittle || test.allowsAnySize()) {
            return false;
        }
        Checks checks = new Checks(test, abi);
        return checks.hasLookedUp(failure)
                || sidesOf(failure).stream().allMatch(side -> checks.hasSeen(side, MAX_DEPTH));
    }

    /** Whether the failure is about the node that a call has found, and the test about a call with the same arguments. */
    private boolean hasLookedUp(Atom failure) {
        Stream<Term> nodes = sidesOf(failure).stream()
                .map(side -> side.is(Kind.CONTENT)
                        ? side.left().unwrapped().base()
                        : failure.greaterSide() == null && failure.other != null ? side : Terms.ZERO);
        return nodes.filter(node -> node.is(Kind.RESULT))
                .anyMatch(node -> symbols.stream()
                        .anyMatch(seen -> seen.is(Kind.RESULT) && seen.sources().equals(node.sources())));
    }

    private static List<Term> sidesOf(Atom atom) {
        return atom.other == null ? List.of(atom.subject) : List.of(atom.subject, atom.other);
    }

    /** The operands of the arithmetic in a term. */
    private static Stream<Term> variablesOf(Term term) {
        if (term.is(Kind.CONTENT) || term.depth() == 0) {
            return term.is(Kind.CONSTANT) ? Stream.empty() : Stream.of(term);
        }
        return term.is(Kind.SIGN_EXTEND)
                ? variablesOf(term.left())
                : Stream.concat(variablesOf(term.left()), variablesOf(term.right()));
    }

    /** Memory that a call may have changed has a made-up address, which is derived from the real one. */
    private static Term fieldOf(Term content) {
        Term address = content.left().unwrapped();
        boolean isBlurred =
                address.base().is(Kind.DERIVED) && address.base().right().equals(Terms.ZERO);
        return isBlurred ? Terms.plus(address.base().left().unwrapped(), address.offset()) : address;
    }

    private void addValue(Term term, int depth) {
        for (Term variable : depth == 0 ? List.<Term>of() : variablesOf(term).toList()) {
            if (variable.is(Kind.CONTENT)) {
                looks.add(new Look(fieldOf(variable), 1));
                addTarget(fieldOf(variable).base(), depth - 1);
            } else if (symbols.add(variable) && (variable.is(Kind.DERIVED) || variable.is(Kind.RESULT))) {
                addInput(variable.left(), depth - 1);
                addInput(variable.right(), depth - 1);
            }
        }
    }

    private void addInput(Term input, int depth) {
        looks.add(new Look(input.unwrapped(), OBJECT_WORDS * word));
        addValue(input, depth);
        addTarget(input.unwrapped().base(), depth);
    }

    /** A look at the characters of a string, or at a node of a tree, is one at the container. */
    private void addTarget(Term pointer, int depth) {
        if (pointer.is(Kind.CONTENT)) {
            looks.add(new Look(fieldOf(pointer), STRING_WORDS * word));
        } else if (pointer.is(Kind.DERIVED)) {
            addValue(pointer, depth);
        }
    }

    private boolean hasSeen(Term term, int depth) {
        if (depth > 0 && term.mask() == 1 && term.depth() > 0 && !term.is(Kind.CONTENT)) {
            return hasSeen(term.left(), depth) || hasSeen(term.right(), depth);
        }
        return depth > 0
                && (isLookedAt(term.unwrapped())
                        || variablesOf(term).anyMatch(variable -> hasSeenVariable(variable, depth)));
    }

    private boolean hasSeenVariable(Term variable, int depth) {
        if (variable.is(Kind.CONTENT)) {
            Term node = variable.left().unwrapped().base();
            return isLookedAt(fieldOf(variable)) || (node.is(Kind.DERIVED) && hasSeenVariable(node, depth - 1));
        }
        return (symbols.contains(variable) && !variable.usesInitial(stackPointer))
                || (variable.is(Kind.DERIVED)
                        && variable.sources().stream().anyMatch(source -> hasSeen(source, depth - 1)));
    }

    private boolean isLookedAt(Term field) {
        boolean isNumber = field.is(Kind.CONSTANT) && Math.abs(field.number()) < FIRST_ADDRESS;
        return !isNumber && looks.stream().anyMatch(look -> look.covers(field));
    }
}
