package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Node.Closure;
import org.landfall.demangle.Node.CommaList;
import org.landfall.demangle.Node.Conversion;
import org.landfall.demangle.Node.Identifier;
import org.landfall.demangle.Node.ModuleName;
import org.landfall.demangle.Node.ParameterDeclaration;
import org.landfall.demangle.Node.Phrase;
import org.landfall.demangle.Node.Structor;
import org.landfall.demangle.Node.Tagged;
import org.landfall.demangle.Node.Text;

/** Parses one component of a name: an identifier, operator, constructor, destructor, lambda or unnamed type. */
record UnqualifiedNameParser(Grammar grammar, Cursor in) {
    private static final String GLOBAL = "_GLOBAL_";

    /** @param inherited the module, or the start of its name, that a substitution has just supplied */
    Node name(@Nullable ModuleName inherited) {
        ModuleName module = in.peek() == 'W' ? moduleName(inherited) : inherited;
        Node name = bareName();
        if (module != null) {
            name = Phrase.of(name, new Text("@"), module);
        }
        return withTags(name);
    }

    private Node bareName() {
        char first = in.peek();
        if (Cursor.isDigit(first)) {
            return sourceName();
        }
        if (Cursor.isLower(first)) {
            return operatorName();
        }
        return switch (in.next()) {
            case 'C' -> structor("", in.accept('I'), "12345");
            case 'D' -> in.accept('C') ? structuredBinding() : structor("~", /* inherits= */ false, "01245");
            case 'U' -> in.accept('l') ? closure() : unnamedType();
            case 'L' -> internalName();
            default -> throw new Rejection("unknown name");
        };
    }

    Identifier sourceName() {
        String text = in.identifier();
        grammar.className = isAnonymousNamespace(text) ? "(anonymous namespace)" : text;
        return new Identifier(grammar.className);
    }

    private static boolean isAnonymousNamespace(String text) {
        return text.startsWith(GLOBAL)
                && text.startsWith("N", GLOBAL.length() + 1)
                && "._$".indexOf(text.charAt(GLOBAL.length())) >= 0;
    }

    private Node internalName() {
        Node name = sourceName();
        skipDiscriminator();
        return name;
    }

    /** {@code _ <digit>}, or {@code __ <number> _} from ten on. */
    void skipDiscriminator() {
        if (in.accept('_')) {
            boolean delimited = in.accept('_');
            if (in.number() >= 10 && delimited) {
                in.expect('_');
            }
        }
    }

    Node withTags(Node name) {
        Node tagged = name;
        while (in.accept('B')) {
            tagged = new Tagged(tagged, in.identifier());
        }
        return tagged;
    }

    /** Each step of a module's dotted name is a substitution candidate; {@code P} starts a partition. */
    ModuleName moduleName(@Nullable ModuleName start) {
        ModuleName module = start;
        do {
            in.expect('W');
            Node separator = new Text(in.accept('P') ? ":" : ".");
            Node step = sourceName();
            module = new ModuleName(module == null ? step : Phrase.of(module.path(), separator, step));
            grammar.addCandidate(module);
        } while (in.peek() == 'W');
        return module;
    }

    private Node operatorName() {
        in.accept("on");
        if (in.accept("cv")) {
            return new Conversion(grammar.types.conversionTarget());
        }
        if (in.accept("li")) {
            return Phrase.prefixed("operator\"\" ", sourceName());
        }
        if (in.peek() == 'v' && Cursor.isDigit(in.peek(1))) {
            in.skip(2);
            return Phrase.prefixed("operator ", sourceName());
        }
        return new Text(Operator.of(in.take(2)).functionName());
    }

    /** An inheriting constructor is followed by the base class, and is printed under that class's name. */
    private Node structor(String prefix, boolean inherits, String variants) {
        Rejection.unless(variants.indexOf(in.next()) >= 0, "unknown constructor or destructor");
        if (inherits) {
            grammar.types.type();
        }
        String className = grammar.className;
        if (className == null) {
            throw new Rejection("constructor or destructor outside a class");
        }
        grammar.budget.spend(className.length());
        return new Structor(prefix + className);
    }

    private Node structuredBinding() {
        List<Node> names = new ArrayList<>();
        do {
            names.add(sourceName());
        } while (!in.accept('E'));
        return Phrase.enclosed("[", new CommaList(names), "]");
    }

    /** c++filt counts the bare unnamed type as a candidate, so later substitutions must count it too. */
    private Node unnamedType() {
        in.expect('t');
        return grammar.addCandidate(new Text("{unnamed type#" + (in.index() + 1) + "}"));
    }

    private Node closure() {
        List<ParameterDeclaration> head = new ArrayList<>();
        while (in.peek() == 'T' && "yntp".indexOf(in.peek(1)) >= 0) {
            head.add(parameterDeclaration());
        }
        List<Node> parameters = grammar.types.parameters();
        in.expect('E');
        return new Closure(head, parameters, in.index() + 1);
    }

    private ParameterDeclaration parameterDeclaration() {
        grammar.budget.descend();
        in.expect('T');
        ParameterDeclaration declaration =
                switch (in.next()) {
                    case 'y' -> new ParameterDeclaration(new Text("typename"), "$T");
                    case 'n' -> new ParameterDeclaration(grammar.types.type(), "$N");
                    case 't' -> templateTemplateDeclaration();
                    case 'p' -> {
                        ParameterDeclaration element = parameterDeclaration();
                        yield new ParameterDeclaration(Phrase.of(element.kind(), new Text("...")), element.stem());
                    }
                    default -> throw new Rejection("unknown template parameter");
                };
        grammar.budget.ascend();
        return declaration;
    }

    private ParameterDeclaration templateTemplateDeclaration() {
        List<Node> parameters = new ArrayList<>();
        do {
            parameters.add(parameterDeclaration());
        } while (!in.accept('E'));
        return new ParameterDeclaration(Phrase.enclosed("template<", new CommaList(parameters), "> class"), "$TT");
    }
}
