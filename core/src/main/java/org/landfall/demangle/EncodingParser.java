package org.landfall.demangle;

import java.util.ArrayList;
import java.util.List;
import org.landfall.demangle.Node.Conversion;
import org.landfall.demangle.Node.Function;
import org.landfall.demangle.Node.FunctionType;
import org.landfall.demangle.Node.Local;
import org.landfall.demangle.Node.Phrase;
import org.landfall.demangle.Node.QualifiedMember;
import org.landfall.demangle.Node.Scoped;
import org.landfall.demangle.Node.Structor;
import org.landfall.demangle.Node.Template;
import org.landfall.demangle.Node.Text;

/** Parses whole symbols: functions, data, the special names that a compiler generates, and clone suffixes. */
record EncodingParser(Grammar grammar, Cursor in) {
    /** What follows {@code _Z}, to the end of the input. */
    Node symbol() {
        Node entity = encoding();
        if (in.atEnd()) {
            return entity;
        }
        List<Node> parts = new ArrayList<>();
        parts.add(entity);
        while (!in.atEnd()) {
            parts.add(new Text(" [clone " + cloneSuffix() + "]"));
        }
        return new Phrase(parts);
    }

    /** The name that follows {@code _Z}; the signature after it is not read. */
    Node symbolName() {
        if (atSpecialName()) {
            return specialName();
        }
        Node name = grammar.names.name();
        if (!(name instanceof QualifiedMember member)) {
            return name;
        }
        // c++filt keeps the qualifiers of a function that is declared in a default argument.
        return member.name() instanceof Local local && local.defaultArgument() != 0 ? member : member.name();
    }

    /** What follows {@code _GLOBAL_} in the names that GCC once gave to the initializers of a translation unit. */
    Node globalInitializer() {
        Rejection.unless("._$".indexOf(in.next()) >= 0, "unknown global name");
        String kind =
                switch (in.take(2)) {
                    case "I_" -> "global constructors keyed to ";
                    case "D_" -> "global destructors keyed to ";
                    default -> throw new Rejection("unknown global name");
                };
        Rejection.unless(!in.atEnd(), "initializer without a key");
        return Phrase.prefixed(kind, in.accept("_Z") ? innerEncoding() : new Text(in.takeRest()));
    }

    /** A nested encoding. A local function's return type is dropped: it would look like its enclosing function's. */
    Node innerEncoding() {
        Node entity = encoding();
        return entity instanceof Function function && function.name() instanceof Local
                ? withoutResult(function)
                : entity;
    }

    /** The encoding that a local name is declared in. */
    Node enclosingFunction() {
        Node entity = encoding();
        return entity instanceof Function function ? withoutResult(function) : entity;
    }

    private static Function withoutResult(Function function) {
        FunctionType type = function.type();
        return new Function(function.name(), new FunctionType(null, type.parameters(), type.trailer()));
    }

    private Node encoding() {
        grammar.budget.descend();
        Node entity = atSpecialName() ? specialName() : functionOrData();
        grammar.budget.ascend();
        return entity;
    }

    private Node functionOrData() {
        Node name = grammar.names.name();
        if (in.atEnd() || in.peek() == 'E') {
            return name;
        }
        List<Node> trailer = List.of();
        if (name instanceof QualifiedMember member) {
            name = member.name();
            trailer = List.of(new Text(member.qualifiers()));
        }
        Node result = hasResult(name) ? grammar.types.type() : null;
        return new Function(name, new FunctionType(result, grammar.types.parameters(), trailer));
    }

    /** Only templates mangle their return type, unless they are constructors, destructors or conversion operators. */
    private static boolean hasResult(Node name) {
        Node entity = name;
        while (entity instanceof Local local && local.defaultArgument() == 0) {
            entity = local.entity();
        }
        if (!(entity instanceof Template template)) {
            return false;
        }
        Node last = template.name() instanceof Scoped scoped ? scoped.name() : template.name();
        return !(last instanceof Structor || last instanceof Conversion);
    }

    private boolean atSpecialName() {
        return in.peek() == 'T' || in.peek() == 'G';
    }

    private Node specialName() {
        return in.next() == 'T' ? tableOrThunk() : guardOrAlias();
    }

    private Node tableOrThunk() {
        char code = in.next();
        return switch (code) {
            case 'V' -> Phrase.prefixed("vtable for ", grammar.types.type());
            case 'T' -> Phrase.prefixed("VTT for ", grammar.types.type());
            case 'I' -> Phrase.prefixed("typeinfo for ", grammar.types.type());
            case 'S' -> Phrase.prefixed("typeinfo name for ", grammar.types.type());
            case 'F' -> Phrase.prefixed("typeinfo fn for ", grammar.types.type());
            case 'H' -> Phrase.prefixed("TLS init function for ", grammar.names.name());
            case 'W' -> Phrase.prefixed("TLS wrapper function for ", grammar.names.name());
            case 'A' -> Phrase.prefixed("template parameter object for ", grammar.arguments.argument());
            case 'C' -> constructionVtable();
            case 'h' -> thunk("non-virtual thunk to ", code);
            case 'v' -> thunk("virtual thunk to ", code);
            case 'c' -> {
                skipCallOffset(in.next());
                yield thunk("covariant return thunk to ", in.next());
            }
            default -> throw new Rejection("unknown special name");
        };
    }

    private Node guardOrAlias() {
        return switch (in.next()) {
            case 'V' -> Phrase.prefixed("guard variable for ", grammar.names.name());
            case 'A' -> Phrase.prefixed("hidden alias for ", innerEncoding());
            case 'I' -> Phrase.prefixed("initializer for module ", grammar.unqualifiedNames.moduleName(null));
            case 'R' -> {
                Node name = grammar.names.name();
                yield Phrase.prefixed("reference temporary #" + in.number() + " for ", name);
            }
            case 'T' -> {
                String kind = in.next() == 'n' ? "non-transaction clone for " : "transaction clone for ";
                yield Phrase.prefixed(kind, innerEncoding());
            }
            default -> throw new Rejection("unknown special name");
        };
    }

    private Node constructionVtable() {
        Node complete = grammar.types.type();
        in.index();
        Node base = grammar.types.type();
        return Phrase.of(new Text("construction vtable for "), base, new Text("-in-"), complete);
    }

    private Node thunk(String description, char offsetKind) {
        skipCallOffset(offsetKind);
        return Phrase.prefixed(description, innerEncoding());
    }

    /** A non-virtual {@code <call-offset>} has one number and a virtual one has two. */
    private void skipCallOffset(char kind) {
        Rejection.unless(kind == 'h' || kind == 'v', "unknown call offset");
        for (int numbers = kind == 'v' ? 2 : 1; numbers > 0; numbers--) {
            in.accept('n');
            in.index();
        }
    }

    /** A word such as {@code .isra}, with the numbers that follow it. */
    private String cloneSuffix() {
        int start = in.position();
        in.expect('.');
        Rejection.unless(isCloneCharacter(in.peek()), "malformed clone suffix");
        while (isCloneCharacter(in.peek())) {
            in.skip(1);
        }
        while (in.peek() == '.' && Cursor.isDigit(in.peek(1))) {
            in.skip(1);
            in.digits();
        }
        return in.since(start);
    }

    private static boolean isCloneCharacter(char c) {
        return Cursor.isLower(c) || Cursor.isDigit(c) || c == '_';
    }
}
