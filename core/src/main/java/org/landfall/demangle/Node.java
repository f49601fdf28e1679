package org.landfall.demangle;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A piece of a parsed name. Substitutions share nodes, so a name is an acyclic graph whose expansion may be
 * exponentially larger than the input: never compare or hash a node by value.
 */
sealed interface Node {
    /** A node that prints as fixed text. */
    sealed interface Leaf extends Node permits Builtin, Identifier, Text, Structor {
        String text();
    }

    /** A node that is only a list of others. */
    sealed interface Sequence extends Node {
        List<Node> parts();
    }

    /** A name that needs no parentheses as an operand. */
    record Identifier(String text) implements Leaf {}

    /** Any other fixed text. */
    record Text(String text) implements Leaf {}

    /** Parts printed one after another. */
    record Phrase(List<Node> parts) implements Sequence {
        static Phrase of(Node... parts) {
            return new Phrase(List.of(parts));
        }

        static Phrase prefixed(String prefix, Node node) {
            return of(new Text(prefix), node);
        }

        static Phrase enclosed(String open, Node node, String close) {
            return of(new Text(open), node, new Text(close));
        }
    }

    record CommaList(List<Node> parts) implements Sequence {}

    /** A braced initializer, with the type that precedes it if there is one. */
    record Braced(@Nullable Node type, CommaList elements) implements Node {}

    record Scoped(Node scope, Node name) implements Node {}

    /** An entity declared in a function's body, or in its default argument number {@code defaultArgument} if not 0. */
    record Local(Node function, int defaultArgument, Node entity) implements Node {}

    record Template(Node name, List<Node> arguments) implements Node {}

    record Tagged(Node name, String abiTag) implements Node {}

    /** A constructor or a destructor. */
    record Structor(String text) implements Leaf {}

    /** A conversion operator. */
    record Conversion(Node type) implements Node {}

    /** The type of a lambda; {@code head} holds its explicit template parameters. */
    record Closure(List<ParameterDeclaration> head, List<Node> parameters, int number) implements Node {}

    /** A lambda's template parameter, whose name is not mangled and is made up from {@code stem} and its position. */
    record ParameterDeclaration(Node kind, String stem) implements Node {}

    record ModuleName(Node path) implements Node {}

    /** The name of a member function together with the qualifiers of its object parameter. */
    record QualifiedMember(Node name, String qualifiers) implements Node {}

    record Function(Node name, FunctionType type) implements Node {}

    /** Resolved only when printed, because a substitution may repeat it under another template. */
    record TemplateParameter(int index) implements Node {}

    record ArgumentPack(List<Node> parts) implements Sequence {}

    record PackExpansion(Node pattern) implements Node {}

    /** {@code sizeof...} of a pack. */
    record PackSize(Node pack) implements Node {}

    /** {@code sizeof...} of a pack that an alias template has already replaced with its arguments. */
    record ArgumentCount(List<Node> parts) implements Sequence {}

    /** A fold expression, in which a pack stands for all its elements. */
    record Fold(Node expression) implements Node {}

    record Pointer(Node target) implements Node {}

    record Reference(Node target, boolean rvalue) implements Node {}

    /** {@code qualifier} is the text of one {@code <CV-qualifier>}, with the space before it. */
    record Qualified(Node type, String qualifier) implements Node {}

    /** A type followed by a vendor's qualifier, {@code _Complex}, {@code _Imaginary} or a vector size. */
    record Extended(Node type, Node extension) implements Node {}

    record MemberPointer(Node owner, Node member) implements Node {}

    record ArrayType(Node bound, Node element) implements Node {}

    /** {@code trailer} is what follows the parameter list: qualifiers and the exception specification. */
    record FunctionType(@Nullable Node result, List<Node> parameters, List<Node> trailer) implements Node {}
}
