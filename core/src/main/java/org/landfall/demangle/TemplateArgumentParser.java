package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;
import org.landfall.demangle.Node.ArgumentPack;
import org.landfall.demangle.Node.Phrase;
import org.landfall.demangle.Node.Template;
import org.landfall.demangle.Node.Text;

/** Parses template arguments and the literals that they share with expressions. */
record TemplateArgumentParser(Grammar grammar, Cursor in) {
    Node applyTo(Node template) {
        in.expect('I');
        return new Template(template, untilEnd());
    }

    Node applyIfPresent(Node name) {
        return in.peek() == 'I' ? applyTo(name) : name;
    }

    /** Arguments and the closing {@code E}. */
    List<Node> untilEnd() {
        grammar.budget.descend();
        String className = grammar.className;
        List<Node> arguments = new ArrayList<>(4);
        while (!in.accept('E')) {
            arguments.add(argument());
        }
        grammar.className = className;
        grammar.budget.ascend();
        return arguments;
    }

    Node argument() {
        if (in.accept('X')) {
            return grammar.expressions.closedExpression();
        }
        // Before version 6 of its ABI, GCC opened a pack with I.
        if (in.accept('J') || in.accept('I')) {
            return new ArgumentPack(untilEnd());
        }
        return in.accept('L') ? literal() : grammar.types.type();
    }

    /** What follows the {@code L} of an {@code <expr-primary>}. */
    Node literal() {
        Node literal = in.accept("_Z") || in.accept('Z') ? grammar.encodings.innerEncoding() : typedValue();
        in.expect('E');
        return literal;
    }

    private Node typedValue() {
        Node type = grammar.types.type();
        if (type == Builtin.NULLPTR && in.peek() == 'E') {
            return type;
        }
        String sign = in.accept('n') ? "-" : "";
        String magnitude = magnitude();
        String value = sign + magnitude;
        if (type == Builtin.BOOL && (value.equals("0") || value.equals("1"))) {
            return new Text(value.equals("1") ? "true" : "false");
        }
        if (type instanceof Builtin builtin) {
            String suffix = builtin.literalSuffix();
            if (suffix != null) {
                return new Text(value + suffix);
            }
            // A floating value is mangled as its bits in hexadecimal, and is printed that way.
            if (builtin.isBinaryFloat()) {
                value = sign + "[" + magnitude + "]";
            }
        }
        return Phrase.enclosed("(", type, ")" + value);
    }

    private String magnitude() {
        int start = in.position();
        while (in.peek() != 'E') {
            in.skip(1);
        }
        Rejection.unless(in.position() > start, "literal without a value");
        return in.since(start);
    }
}
