package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One attempt at parsing one name: the mutually recursive parsers and the state that they share. */
final class Grammar {
    final Cursor in;
    final Budget budget;
    final EncodingParser encodings;
    final NameParser names;
    final UnqualifiedNameParser unqualifiedNames;
    final TypeParser types;
    final TemplateArgumentParser arguments;
    final ExpressionParser expressions;

    /** The components that a {@code <substitution>} can refer to, in order. */
    final List<Node> candidates = new ArrayList<>();

    /** Whether {@code sr} is followed by one {@code <type>}, as in older GCC, and not by qualifiers up to {@code E}. */
    final boolean scopesAreTypes;

    /** Whether a scope was read as a list of qualifiers where it could also have been a type. */
    boolean sawAmbiguousScope;

    /** Whether the target type of a conversion operator is being parsed. */
    boolean inConversion;

    /** The latest identifier outside template arguments, which a constructor or destructor takes as its name. */
    @Nullable
    String className;

    Grammar(String mangled, Budget budget, boolean scopesAreTypes) {
        this.in = new Cursor(mangled);
        this.budget = budget;
        this.scopesAreTypes = scopesAreTypes;
        this.encodings = new EncodingParser(this, in);
        this.names = new NameParser(this, in);
        this.unqualifiedNames = new UnqualifiedNameParser(this, in);
        this.types = new TypeParser(this, in);
        this.arguments = new TemplateArgumentParser(this, in);
        this.expressions = new ExpressionParser(this, in);
    }

    Node addCandidate(Node candidate) {
        candidates.add(candidate);
        return candidate;
    }
}
