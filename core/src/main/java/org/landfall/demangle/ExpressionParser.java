package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;
import org.landfall.demangle.Node.ArgumentCount;
import org.landfall.demangle.Node.Braced;
import org.landfall.demangle.Node.CommaList;
import org.landfall.demangle.Node.Fold;
import org.landfall.demangle.Node.Function;
import org.landfall.demangle.Node.Identifier;
import org.landfall.demangle.Node.PackExpansion;
import org.landfall.demangle.Node.PackSize;
import org.landfall.demangle.Node.Phrase;
import org.landfall.demangle.Node.Scoped;
import org.landfall.demangle.Node.Text;

/** Parses an {@code <expression>}. There is no precedence: every operand but the simplest gets parentheses. */
record ExpressionParser(Grammar grammar, Cursor in) {
    static Node asOperand(Node node) {
        boolean simple = node instanceof Identifier
                || node instanceof Scoped
                || node instanceof Braced
                || node == Builtin.AUTO
                || node == Builtin.DECLTYPE_AUTO;
        return simple ? node : Phrase.enclosed("(", node, ")");
    }

    /** An expression and the {@code E} after it. */
    Node closedExpression() {
        Node expression = expression();
        in.expect('E');
        return expression;
    }

    Node expression() {
        grammar.budget.descend();
        Node expression = primaryOrOperation();
        grammar.budget.ascend();
        return expression;
    }

    private Node primaryOrOperation() {
        if (in.accept('L')) {
            return grammar.arguments.literal();
        }
        if (in.peek() == 'T') {
            return grammar.types.templateParameter();
        }
        if (Cursor.isDigit(in.peek()) || in.at("on")) {
            return unqualifiedName();
        }
        if (in.accept('u')) {
            Node name = grammar.unqualifiedNames.sourceName();
            return Phrase.of(name, asOperand(new CommaList(grammar.arguments.untilEnd())));
        }
        return operation(in.take(2));
    }

    private Node operation(String code) {
        return switch (code) {
            case "sr" -> scopedName();
            case "gs" -> Phrase.prefixed("::", expression());
            case "fp" -> functionParameter();
            case "sp" -> new PackExpansion(expression());
            case "sZ" -> new PackSize(expression());
            case "sP" -> new ArgumentCount(grammar.arguments.untilEnd());
            case "st" -> Phrase.enclosed("sizeof (", grammar.types.type(), ")");
            case "at" -> Phrase.prefixed("alignof ", operand());
            case "tr" -> new Text("throw");
            case "il" -> new Braced(null, listUntil('E'));
            case "tl" -> new Braced(grammar.types.type(), listUntil('E'));
            case "di", "dx", "dX" -> designated(code);
            case "cv" -> conversion();
            case "sc" -> namedCast("static_cast<");
            case "dc" -> namedCast("dynamic_cast<");
            case "cc" -> namedCast("const_cast<");
            case "rc" -> namedCast("reinterpret_cast<");
            case "cl" -> Phrase.of(asOperand(callee()), asOperand(listUntil('E')));
            case "ix" -> Phrase.of(operand(), Phrase.enclosed("[", expression(), "]"));
            case "dt", "pt" -> Phrase.of(operand(), symbolOf(code), asOperand(memberName()));
            case "qu" -> Phrase.of(operand(), new Text("?"), operand(), new Text(" : "), operand());
            case "nw", "na" -> allocation();
            case "ad" -> address();
            case "pp", "mm" -> in.accept('_') ? plainOperation(code) : Phrase.of(operand(), symbolOf(code));
            // The parentheses keep the operator from closing a template argument list.
            case "gt" -> Phrase.enclosed("(", plainOperation(code), ")");
            case "fl", "fr", "fL", "fR" -> fold(code.charAt(1));
            default -> plainOperation(code);
        };
    }

    private Node plainOperation(String code) {
        Operator operator = Operator.of(code);
        Node symbol = new Text(operator.symbol());
        return operator.operands() == 1 ? Phrase.of(symbol, operand()) : Phrase.of(operand(), symbol, operand());
    }

    private static Node symbolOf(String code) {
        return new Text(Operator.of(code).symbol());
    }

    private Node operand() {
        return asOperand(expression());
    }

    private CommaList listUntil(char terminator) {
        List<Node> elements = new ArrayList<>();
        while (!in.accept(terminator)) {
            elements.add(expression());
        }
        return new CommaList(elements);
    }

    private Node functionParameter() {
        return new Identifier(in.accept('T') ? "this" : "{parm#" + (in.index() + 1) + "}");
    }

    private Node unqualifiedName() {
        return grammar.arguments.applyIfPresent(grammar.unqualifiedNames.name(null));
    }

    private Node memberName() {
        return in.at("gs") || in.at("sr") ? expression() : unqualifiedName();
    }

    private Node scopedName() {
        Node scope = unresolvedScope();
        return grammar.arguments.applyIfPresent(new Scoped(scope, grammar.unqualifiedNames.name(null)));
    }

    private Node unresolvedScope() {
        if (grammar.scopesAreTypes || !Cursor.isDigit(in.peek())) {
            return grammar.types.type();
        }
        grammar.sawAmbiguousScope = true;
        return grammar.names.components(false);
    }

    /** A callee that is given by its mangled name is printed without its signature. */
    private Node callee() {
        Node callee = expression();
        if (!(callee instanceof Function function)) {
            return callee;
        }
        List<Node> qualifiers = function.type().trailer();
        return qualifiers.isEmpty() ? function.name() : Phrase.of(function.name(), new Phrase(qualifiers));
    }

    /** The address of a plain function in a class or namespace is printed as in source, without the signature. */
    private Node address() {
        Node target = expression();
        if (target instanceof Function function
                && function.name() instanceof Scoped
                && function.type().trailer().isEmpty()) {
            target = function.name();
        }
        return Phrase.prefixed("&", asOperand(target));
    }

    private Node conversion() {
        Node cast = Phrase.enclosed("(", grammar.types.type(), ")");
        return Phrase.of(cast, in.accept('_') ? asOperand(listUntil('E')) : operand());
    }

    private Node namedCast(String opening) {
        return Phrase.of(new Text(opening), grammar.types.type(), Phrase.enclosed(">(", expression(), ")"));
    }

    private Node allocation() {
        List<Node> parts = new ArrayList<>();
        parts.add(new Text("new "));
        CommaList placement = listUntil('_');
        if (!placement.parts().isEmpty()) {
            parts.add(Phrase.enclosed("(", placement, ") "));
        }
        parts.add(grammar.types.type());
        if (in.accept("pi")) {
            parts.add(asOperand(listUntil('E')));
        } else if (in.at("il")) {
            parts.add(expression());
        } else {
            in.expect('E');
        }
        return new Phrase(parts);
    }

    private Node designated(String code) {
        Node designator =
                switch (code) {
                    case "di" -> Phrase.prefixed(".", grammar.unqualifiedNames.name(null));
                    case "dx" -> Phrase.enclosed("[", expression(), "]");
                    default -> Phrase.of(Phrase.enclosed("[", expression(), " ... "), expression(), new Text("]"));
                };
        boolean chained = in.at("di") || in.at("dx") || in.at("dX");
        return Phrase.of(designator, chained ? expression() : Phrase.prefixed("=", operand()));
    }

    private Node fold(char direction) {
        Node symbol = symbolOf(in.take(2));
        Node dots = new Text("...");
        Node body =
                switch (direction) {
                    case 'l' -> Phrase.of(dots, symbol, operand());
                    case 'r' -> Phrase.of(operand(), symbol, dots);
                    default -> Phrase.of(operand(), symbol, dots, symbol, operand());
                };
        return new Fold(Phrase.enclosed("(", body, ")"));
    }
}
