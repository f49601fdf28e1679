package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Node.ArrayType;
import org.landfall.demangle.Node.CommaList;
import org.landfall.demangle.Node.Extended;
import org.landfall.demangle.Node.FunctionType;
import org.landfall.demangle.Node.MemberPointer;
import org.landfall.demangle.Node.PackExpansion;
import org.landfall.demangle.Node.Phrase;
import org.landfall.demangle.Node.Pointer;
import org.landfall.demangle.Node.Qualified;
import org.landfall.demangle.Node.Reference;
import org.landfall.demangle.Node.TemplateParameter;
import org.landfall.demangle.Node.Text;

/** Parses a {@code <type>} and records the substitution candidates in it. */
record TypeParser(Grammar grammar, Cursor in) {
    Node type() {
        Builtin builtin = Builtin.of(in.peek(), in.peek(1));
        if (builtin != null) {
            in.skip(builtin.codeLength());
            return builtin;
        }
        grammar.budget.descend();
        Node type =
                switch (in.peek()) {
                    case 'T' -> parameterType();
                    case 'D' -> in.accept("DF") ? sizedFloat() : grammar.addCandidate(compoundType());
                    case 'r', 'V', 'K', 'F', 'P', 'R', 'O', 'C', 'G', 'A', 'M', 'U', 'u' ->
                        grammar.addCandidate(compoundType());
                    default -> grammar.names.typeName();
                };
        grammar.budget.ascend();
        return type;
    }

    /** The type in the name of a conversion operator. */
    Node conversionTarget() {
        boolean outer = grammar.inConversion;
        grammar.inConversion = true;
        Node type = type();
        grammar.inConversion = outer;
        return type;
    }

    /** The parameter types of a function; a lone {@code void} is the empty list. */
    List<Node> parameters() {
        List<Node> parameters = new ArrayList<>();
        do {
            parameters.add(type());
        } while (!atEndOfParameters());
        return parameters.size() == 1 && parameters.get(0) == Builtin.VOID ? List.of() : parameters;
    }

    private boolean atEndOfParameters() {
        return switch (in.peek()) {
            case Cursor.END, 'E', '.' -> true;
            case 'R', 'O' -> in.peek(1) == 'E';
            default -> false;
        };
    }

    /** The texts of {@code <CV-qualifiers>}, in the order of printing, which is the reverse of the mangling. */
    List<String> qualifiers() {
        List<String> qualifiers = new ArrayList<>(0);
        while (atCvQualifier()) {
            char code = in.next();
            String text = code == 'K' ? " const" : code == 'V' ? " volatile" : " restrict";
            Rejection.unless(!qualifiers.contains(text), "repeated qualifier");
            qualifiers.add(0, text);
        }
        return qualifiers;
    }

    private boolean atCvQualifier() {
        return in.peek() == 'K' || in.peek() == 'V' || in.peek() == 'r';
    }

    /** The text of an optional {@code <ref-qualifier>}. */
    String refQualifier() {
        if (in.accept('R')) {
            return " &";
        }
        return in.accept('O') ? " &&" : "";
    }

    Node templateParameter() {
        in.expect('T');
        return new TemplateParameter(in.index());
    }

    private Node parameterType() {
        Node parameter = templateParameter();
        boolean hasArguments = in.peek() == 'I' && (!grammar.inConversion || atTwoArgumentLists());
        grammar.addCandidate(parameter);
        return hasArguments ? grammar.addCandidate(grammar.arguments.applyTo(parameter)) : parameter;
    }

    /** In {@code cv T_ I...E} the arguments belong to the operator. They belong to T only if a second list follows. */
    private boolean atTwoArgumentLists() {
        int start = in.position();
        int candidates = grammar.candidates.size();
        in.expect('I');
        grammar.arguments.untilEnd();
        boolean second = in.peek() == 'I';
        grammar.budget.spend(in.position() - start);
        in.rewind(start);
        grammar.candidates.subList(candidates, grammar.candidates.size()).clear();
        return second;
    }

    private Node compoundType() {
        if (in.peek() == 'F' || atQualifier()) {
            return qualifiedOrFunctionType();
        }
        return switch (in.next()) {
            case 'P' -> new Pointer(type());
            case 'R' -> new Reference(type(), false);
            case 'O' -> new Reference(type(), true);
            case 'C' -> new Extended(type(), new Text("_Complex"));
            case 'G' -> new Extended(type(), new Text("_Imaginary"));
            case 'A' -> arrayType();
            case 'M' -> new MemberPointer(type(), type());
            case 'U' -> vendorQualifiedType();
            case 'u' -> new Text(grammar.unqualifiedNames.sourceName().text());
            default -> twoLetterType();
        };
    }

    private Node twoLetterType() {
        return switch (in.next()) {
            case 'p' -> new PackExpansion(type());
            case 't', 'T' -> Phrase.enclosed("decltype (", grammar.expressions.closedExpression(), ")");
            case 'v' -> vectorType();
            default -> throw new Rejection("unknown type");
        };
    }

    private boolean atQualifier() {
        return atCvQualifier() || (in.peek() == 'D' && "oOwx".indexOf(in.peek(1)) >= 0);
    }

    /** A run of qualifiers adds one substitution candidate. A qualified function type adds none for its bare form. */
    private Node qualifiedOrFunctionType() {
        List<String> qualifiers = qualifiers();
        if (in.peek() == 'F' || atQualifier()) {
            return functionType(qualifiers);
        }
        Node type = type();
        for (String qualifier : qualifiers) {
            type = new Qualified(type, qualifier);
        }
        return type;
    }

    private Node functionType(List<String> qualifiers) {
        List<Node> trailer = new ArrayList<>();
        Node exceptions = exceptionSpecification();
        if (in.accept("Dx")) {
            trailer.add(new Text(" transaction_safe"));
        }
        if (exceptions != null) {
            trailer.add(exceptions);
        }
        for (String qualifier : qualifiers) {
            trailer.add(new Text(qualifier));
        }
        in.expect('F');
        // Y marks extern "C", which is not printed.
        in.accept('Y');
        Node result = type();
        List<Node> parameters = parameters();
        trailer.add(new Text(refQualifier()));
        in.expect('E');
        return new FunctionType(result, parameters, trailer);
    }

    private @Nullable Node exceptionSpecification() {
        if (in.accept("Do")) {
            return new Text(" noexcept");
        }
        if (in.accept("DO")) {
            return Phrase.enclosed(" noexcept(", grammar.expressions.closedExpression(), ")");
        }
        if (in.accept("Dw")) {
            Node types = new CommaList(parameters());
            in.expect('E');
            return Phrase.enclosed(" throw(", types, ")");
        }
        return null;
    }

    private Node arrayType() {
        boolean computed = in.peek() != '_' && !Cursor.isDigit(in.peek());
        Node bound = computed ? grammar.expressions.expression() : new Text(in.digits());
        in.expect('_');
        return new ArrayType(bound, type());
    }

    private Node vectorType() {
        Node size = in.accept('_') ? grammar.expressions.expression() : new Text(Integer.toString(in.number()));
        in.expect('_');
        return new Extended(type(), Phrase.enclosed("__vector(", size, ")"));
    }

    private Node vendorQualifiedType() {
        Node qualifier = grammar.arguments.applyIfPresent(grammar.unqualifiedNames.sourceName());
        return new Extended(type(), qualifier);
    }

    private Node sizedFloat() {
        if (in.accept("16b")) {
            return new Text("std::bfloat16_t");
        }
        String name = "_Float" + in.number();
        if (in.accept('x')) {
            return new Text(name + "x");
        }
        in.expect('_');
        return new Text(name);
    }
}
