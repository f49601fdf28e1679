package org.landfall.demangle;

/** One attempt at parsing one name: the mutually recursive parsers and the state that they share. */
final class Grammar {
    final Cursor in;
    final Budget budget;
    final Substitutions substitutions = new Substitutions();
    final EncodingParser encodings;
    final NameParser names;
    final UnqualifiedNameParser unqualifiedNames;
    final TypeParser types;
    final TemplateArgumentParser arguments;
    final ExpressionParser expressions;

    /**
     * @param scopesAreTypes whether the scope after {@code sr} is always one {@code <type>}, as older GCC writes it,
     *     instead of the ABI's list of qualifiers closed by {@code E}
     */
    Grammar(String mangled, Budget budget, boolean scopesAreTypes) {
        this.in = new Cursor(mangled);
        this.budget = budget;
        this.encodings = new EncodingParser(this, in);
        this.names = new NameParser(this, in);
        this.unqualifiedNames = new UnqualifiedNameParser(this, in);
        this.types = new TypeParser(this, in);
        this.arguments = new TemplateArgumentParser(this, in);
        this.expressions = new ExpressionParser(this, in, scopesAreTypes);
    }
}
