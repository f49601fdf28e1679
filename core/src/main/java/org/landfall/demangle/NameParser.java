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
    private static final String OF_CHAR = "<char, std::char_traits<char> >";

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
        return isCandidate ? grammar.addCandidate(name) : name;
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
            name = grammar.arguments.applyTo(grammar.addCandidate(name));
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
            int index = in.sequenceIndex();
            Rejection.unless(index < grammar.candidates.size(), "substitution out of range");
            return grammar.candidates.get(index);
        }
        return switch (in.next()) {
            case 't' -> STD;
            case 'a' -> abbreviation("allocator", "");
            case 'b' -> abbreviation("basic_string", "");
            case 's' -> abbreviation("basic_string", "<char, std::char_traits<char>, std::allocator<char> >");
            case 'i' -> abbreviation("basic_istream", OF_CHAR);
            case 'o' -> abbreviation("basic_ostream", OF_CHAR);
            case 'd' -> abbreviation("basic_iostream", OF_CHAR);
            default -> throw new Rejection("unknown abbreviation");
        };
    }

    /** One of the ABI's fixed abbreviations. It is a substitution candidate only if it has ABI tags. */
    private Node abbreviation(String className, String arguments) {
        grammar.className = className;
        Node name = new Text("std::" + className + arguments);
        return in.peek() == 'B' ? grammar.addCandidate(grammar.unqualifiedNames.withTags(name)) : name;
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
