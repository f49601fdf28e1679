package org.landfall.demangle;

import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Node.Identifier;
import org.landfall.demangle.Node.Local;
import org.landfall.demangle.Node.ModuleName;
import org.landfall.demangle.Node.QualifiedMember;
import org.landfall.demangle.Node.Scoped;
import org.landfall.demangle.Node.Text;

/** Parses a {@code <name>}: unscoped, nested or local, with its substitutions and template arguments. */
record NameParser(Grammar grammar, Cursor in) {
    private static final Node STD = new Identifier("std");

    Node name() {
        return name(false);
    }

    /** The name of a class or an enumeration, which unlike that of a function is a substitution candidate. */
    Node typeName() {
        return name(true);
    }

    private Node name(boolean isType) {
        grammar.budget.descend();
        Node name =
                switch (in.peek()) {
                    case 'N' -> candidateIf(isType, nestedName());
                    case 'Z' -> candidateIf(isType, localName());
                    default -> unscopedName(isType);
                };
        grammar.budget.ascend();
        return name;
    }

    private Node candidateIf(boolean isCandidate, Node name) {
        return isCandidate ? grammar.substitutions.add(name) : name;
    }

    private Node unscopedName(boolean isType) {
        Node scope = in.accept("St") ? STD : null;
        ModuleName module = null;
        if (in.peek() == 'S') {
            Node earlier = substitution();
            if (earlier instanceof ModuleName earlierModule) {
                module = earlierModule;
            } else {
                Rejection.unless(scope == null, "substitution inside a name");
                return in.peek() == 'I' ? candidateIf(isType, grammar.arguments.applyTo(earlier)) : earlier;
            }
        }
        Node name = member(scope, module);
        if (in.peek() == 'I') {
            name = grammar.arguments.applyTo(grammar.substitutions.add(name));
        }
        return candidateIf(isType, name);
    }

    private Node nestedName() {
        in.expect('N');
        String qualifiers = String.join("", grammar.types.qualifiers()) + grammar.types.refQualifier();
        Node name = components(true);
        return qualifiers.isEmpty() ? name : new QualifiedMember(name, qualifiers);
    }

    /** The components of a qualified name and the closing {@code E}. The whole name is never a candidate here. */
    Node components(boolean prefixesAreCandidates) {
        Node name = null;
        while (true) {
            // The data member whose initializer holds a lambda is printed as one more scope.
            if (in.accept('M')) {
                continue;
            }
            Node earlier = in.peek() == 'S' ? substitution() : null;
            if (earlier instanceof ModuleName module) {
                name = member(name, module);
            } else if (earlier == null) {
                name = extend(name);
            } else {
                Rejection.unless(name == null, "substitution inside a name");
                name = earlier;
                continue;
            }
            if (in.accept('E')) {
                return name;
            }
            candidateIf(prefixesAreCandidates, name);
        }
    }

    private Node extend(@Nullable Node prefix) {
        if (prefix != null) {
            return in.peek() == 'I' ? grammar.arguments.applyTo(prefix) : member(prefix, null);
        }
        if (in.peek() == 'T') {
            return grammar.types.templateParameter();
        }
        return in.at("DT") || in.at("Dt") ? grammar.types.type() : member(null, null);
    }

    private Node member(@Nullable Node scope, @Nullable ModuleName module) {
        Node name = grammar.unqualifiedNames.name(module);
        return scope == null ? name : new Scoped(scope, name);
    }

    private Node substitution() {
        in.expect('S');
        if (!Cursor.isLower(in.peek())) {
            return grammar.substitutions.get(in.sequenceIndex());
        }
        if (in.accept('t')) {
            return STD;
        }
        Substitutions.Abbreviation abbreviation = Substitutions.abbreviation(in.next());
        grammar.className = abbreviation.className();
        Node name = new Text(abbreviation.text());
        return in.peek() == 'B' ? grammar.substitutions.add(grammar.unqualifiedNames.withTags(name)) : name;
    }

    private Node localName() {
        in.expect('Z');
        Node function = grammar.encodings.enclosingFunction();
        in.expect('E');
        if (in.accept('s')) {
            grammar.unqualifiedNames.skipDiscriminator();
            return new Local(function, 0, new Text("string literal"));
        }
        int defaultArgument = in.accept('d') ? in.index() + 1 : 0;
        boolean numbersItself = in.peek() == 'U';
        Node entity = name();
        if (!numbersItself) {
            grammar.unqualifiedNames.skipDiscriminator();
        }
        if (entity instanceof QualifiedMember member) {
            return new QualifiedMember(new Local(function, defaultArgument, member.name()), member.qualifiers());
        }
        return new Local(function, defaultArgument, entity);
    }
}
