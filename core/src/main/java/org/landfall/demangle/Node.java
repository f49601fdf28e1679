package org.landfall.demangle;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A piece of a parsed name. Substitutions share nodes, so a name is an acyclic graph whose expansion may be
 * exponentially larger than the input: never compare or hash a node by value.
 */
sealed interface Node
        permits Builtin,
                Node.Identifier,
                Node.Text,
                Node.Phrase,
                Node.CommaList,
                Node.Braced,
                Node.Scoped,
                Node.Local,
                Node.Template,
                Node.Tagged,
                Node.Structor,
                Node.Conversion,
                Node.Closure,
                Node.ParameterDeclaration,
                Node.ModuleName,
                Node.QualifiedMember,
                Node.Function,
                Node.TemplateParameter,
                Node.ArgumentPack,
                Node.PackExpansion,
                Node.PackSize,
                Node.ArgumentCount,
                Node.Fold,
                Node.Pointer,
                Node.Reference,
                Node.Qualified,
                Node.Extended,
                Node.MemberPointer,
                Node.ArrayType,
                Node.FunctionType {

    /** The parts in which a pack expansion looks for its pack, in the order of the search. */
    default List<Node> parts() {
        return List.of();
    }

    /** A name that needs no parentheses as an operand. */
    record Identifier(String text) implements Node {}

    /** Any other fixed text. */
    record Text(String text) implements Node {}

    /** Parts printed one after another. */
    record Phrase(List<Node> parts) implements Node {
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

    record CommaList(List<Node> parts) implements Node {}

    /** A braced initializer, with the type that precedes it if there is one. */
    record Braced(@Nullable Node type, CommaList elements) implements Node {
        @Override
        public List<Node> parts() {
            return type == null ? List.of(elements) : List.of(type, elements);
        }
    }

    record Scoped(Node scope, Node name) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(scope, name);
        }
    }

    /** An entity declared in a function, or in its default argument of that number when the number is not zero. */
    record Local(Node function, int defaultArgument, Node entity) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(function, entity);
        }
    }

    record Template(Node name, List<Node> arguments) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(name, new CommaList(arguments));
        }
    }

    record Tagged(Node name, String abiTag) implements Node {}

    /** A constructor or a destructor. */
    record Structor(String text) implements Node {}

    /** A conversion operator. */
    record Conversion(Node type) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(type);
        }
    }

    /** The type of a lambda; {@code head} holds its explicit template parameters. */
    record Closure(List<ParameterDeclaration> head, List<Node> parameters, int number) implements Node {}

    /** A lambda's template parameter, whose name is not mangled and is made up from {@code stem} and its position. */
    record ParameterDeclaration(Node kind, String stem) implements Node {}

    record ModuleName(Node path) implements Node {}

    /** The name of a member function together with the qualifiers of its object parameter. */
    record QualifiedMember(Node name, String qualifiers) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(name);
        }
    }

    record Function(Node name, FunctionType type) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(name, type);
        }
    }

    /** Resolved only when printed, because a substitution may repeat it under another template. */
    record TemplateParameter(int index) implements Node {}

    record ArgumentPack(List<Node> parts) implements Node {}

    record PackExpansion(Node pattern) implements Node {}

    /** {@code sizeof...} of a pack. */
    record PackSize(Node pack) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(pack);
        }
    }

    /** {@code sizeof...} of a pack that an alias template has already replaced with its arguments. */
    record ArgumentCount(List<Node> parts) implements Node {}

    /** A fold expression, in which a pack stands for all its elements. */
    record Fold(Node expression) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(expression);
        }
    }

    record Pointer(Node target) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(target);
        }
    }

    record Reference(Node target, boolean rvalue) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(target);
        }
    }

    record Qualified(Node type, Qualifier qualifier) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(type);
        }
    }

    /** A type followed by a vendor's qualifier, {@code _Complex}, {@code _Imaginary} or a vector size. */
    record Extended(Node type, Node extension) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(type, extension);
        }
    }

    record MemberPointer(Node owner, Node member) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(owner, member);
        }
    }

    record ArrayType(Node bound, Node element) implements Node {
        @Override
        public List<Node> parts() {
            return List.of(bound, element);
        }
    }

    /** {@code trailer} is what follows the parameter list: qualifiers and the exception specification. */
    record FunctionType(@Nullable Node result, List<Node> parameters, List<Node> trailer) implements Node {
        @Override
        public List<Node> parts() {
            Node list = new CommaList(parameters);
            return result == null ? List.of(list) : List.of(result, list);
        }
    }
}
