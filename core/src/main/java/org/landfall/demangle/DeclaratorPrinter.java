package org.landfall.demangle;

import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Node.ArrayType;
import org.landfall.demangle.Node.Extended;
import org.landfall.demangle.Node.Function;
import org.landfall.demangle.Node.FunctionType;
import org.landfall.demangle.Node.Local;
import org.landfall.demangle.Node.MemberPointer;
import org.landfall.demangle.Node.Pointer;
import org.landfall.demangle.Node.Qualified;
import org.landfall.demangle.Node.Reference;
import org.landfall.demangle.Node.Template;
import org.landfall.demangle.Node.TemplateParameter;

/**
 * Writes types and functions in declarator syntax, which reads inside out: it peels layers off a type down to the
 * name at its core, prints that, and then prints the layers from the innermost to the outermost.
 */
final class DeclaratorPrinter {
    /** One type constructor, or the function that is being declared, and the layers that were around it. */
    private record Layer(
            Node node,
            Scope scope,
            @Nullable Layer outer,
            @Nullable Open open) {}

    /** A stack of the template parameters and references that are being printed. */
    private record Open(Node node, @Nullable Open below) {}

    private final Printer printer;
    private final Output out;
    private final Packs packs;
    private final Budget budget;

    /** The scope in which each parameter was first printed as the target of a reference. */
    private @Nullable IdentityHashMap<TemplateParameter, Scope> firstScopes;

    private @Nullable Open open;

    DeclaratorPrinter(Printer printer, Output out, Packs packs, Budget budget) {
        this.printer = printer;
        this.out = out;
        this.packs = packs;
        this.budget = budget;
    }

    void print(Node node, Scope scope) {
        if (node instanceof Function function) {
            peel(function.type(), scopeOf(function, scope), layer(function, scope, null));
        } else {
            peel(node, scope, null);
        }
    }

    private static Scope scopeOf(Function function, Scope scope) {
        Node entity = function.name() instanceof Local local ? local.entity() : function.name();
        return entity instanceof Template template ? scope.enter(template) : scope;
    }

    private Layer layer(Node node, Scope scope, @Nullable Layer outer) {
        return new Layer(node, scope, outer, open);
    }

    private void peel(Node type, Scope scope, @Nullable Layer outer) {
        budget.descend();
        Open before = open;
        if (type instanceof TemplateParameter parameter && !printer.inLambdaSignature()) {
            open = new Open(parameter, open);
            peel(packs.resolve(parameter, scope), scope.leave(), outer);
        } else if (type instanceof Reference reference) {
            peelReference(reference, scope, outer);
        } else if (type instanceof Qualified qualified) {
            peel(qualified.type(), scope, isRepeated(qualified, outer) ? outer : layer(type, scope, outer));
        } else if (type instanceof ArrayType array) {
            peelArray(array, scope, outer);
        } else if (type instanceof Pointer pointer) {
            peel(pointer.target(), scope, layer(type, scope, outer));
        } else if (type instanceof MemberPointer pointer) {
            peel(pointer.member(), scope, layer(type, scope, outer));
        } else if (type instanceof Extended extended) {
            peel(extended.type(), scope, layer(type, scope, outer));
        } else if (type instanceof FunctionType function) {
            peelFunction(function, scope, outer);
        } else {
            printer.print(type, scope);
            printLayers(outer, true);
        }
        open = before;
        budget.ascend();
    }

    private void peelFunction(FunctionType function, Scope scope, @Nullable Layer outer) {
        Node result = function.result();
        if (result == null) {
            printFunction(function, scope, outer);
        } else {
            peel(result, scope, layer(function, scope, outer));
        }
    }

    /** A reference to a reference collapses, to an rvalue reference only if both are. */
    private void peelReference(Reference reference, Scope current, @Nullable Layer outer) {
        Node target = reference.target();
        Scope scope = current;
        if (target instanceof TemplateParameter parameter && !printer.inLambdaSignature()) {
            scope = scopeOfTarget(reference, parameter, current);
            target = packs.resolve(parameter, scope);
        }
        open = new Open(reference, open);
        if (target instanceof Reference inner) {
            peel(inner.target(), scope, layer(inner.rvalue() ? reference : inner, scope, outer));
        } else {
            peel(reference.target(), scope, layer(reference, scope, outer));
        }
    }

    /** When a substitution repeats {@code T&}, c++filt resolves T in the scope of its first use. */
    private Scope scopeOfTarget(Reference reference, TemplateParameter parameter, Scope current) {
        if (firstScopes == null) {
            firstScopes = new IdentityHashMap<>();
        }
        Scope first = firstScopes.putIfAbsent(parameter, current);
        return first == null || isOpen(parameter) || isOpen(reference) ? current : first;
    }

    // Equal nodes from different places in the name belong to different templates.
    @SuppressWarnings("ReferenceEquality")
    private boolean isOpen(Node node) {
        for (Open entry = open; entry != null; entry = entry.below()) {
            budget.spend(1);
            if (entry.node() == node) {
                return true;
            }
        }
        return false;
    }

    /** A qualifier is printed once even if it is applied twice, as in {@code const T} with T = {@code const int}. */
    private static boolean isRepeated(Qualified type, @Nullable Layer outer) {
        for (Layer layer = outer; layer != null && layer.node() instanceof Qualified other; layer = layer.outer()) {
            if (other.qualifier().equals(type.qualifier())) {
                return true;
            }
        }
        return false;
    }

    /** The qualifiers of an array are those of its elements. */
    private void peelArray(ArrayType array, Scope scope, @Nullable Layer outer) {
        Layer unqualified = outer;
        while (unqualified != null && unqualified.node() instanceof Qualified) {
            unqualified = unqualified.outer();
        }
        Layer layers = layer(array, scope, unqualified);
        for (Layer layer = outer; layer != null && layer.node() instanceof Qualified; layer = layer.outer()) {
            layers = layer(layer.node(), layer.scope(), layers);
        }
        peel(array.element(), scope, layers);
    }

    /** @param afterCore whether the layers follow the core type instead of sitting inside another declarator */
    private void printLayers(@Nullable Layer innermost, boolean afterCore) {
        for (Layer layer = innermost; layer != null; layer = layer.outer()) {
            if (layer.node() instanceof FunctionType function) {
                if (afterCore) {
                    // The result type is complete here.
                    open = layer.open();
                    out.append(" ");
                }
                printFunction(function, layer.scope(), layer.outer());
                return;
            }
            if (layer.node() instanceof ArrayType array) {
                printArray(array, layer.scope(), layer.outer());
                return;
            }
            printModifier(layer.node(), layer.scope());
        }
    }

    private void printModifier(Node node, Scope scope) {
        if (node instanceof Pointer) {
            out.append("*");
        } else if (node instanceof Reference reference) {
            out.append(reference.rvalue() ? "&&" : "&");
        } else if (node instanceof Qualified qualified) {
            out.append(qualified.qualifier());
        } else if (node instanceof Function function) {
            printer.print(function.name(), scope);
        } else if (node instanceof Extended extended) {
            out.append(" ");
            printer.print(extended.extension(), scope);
        } else if (node instanceof MemberPointer pointer) {
            out.append(out.last() == '(' ? "" : " ");
            printer.print(pointer.owner(), scope);
            out.append("::*");
        }
    }

    private void printFunction(FunctionType function, Scope scope, @Nullable Layer outer) {
        budget.descend();
        if (outer == null || outer.node() instanceof Function) {
            printLayers(outer, false);
        } else {
            out.append(needsSpaceBefore(outer.node()) ? " (" : "(");
            printLayers(outer, false);
            out.append(")");
        }
        out.append("(");
        printer.printList(function.parameters(), scope);
        out.append(")");
        printer.printAll(function.trailer(), scope);
        budget.ascend();
    }

    private boolean needsSpaceBefore(Node modifier) {
        char last = out.last();
        boolean sigil = modifier instanceof Pointer || modifier instanceof Reference;
        return last != ' ' && !(sigil && (last == '(' || last == '*'));
    }

    private void printArray(ArrayType array, Scope scope, @Nullable Layer outer) {
        budget.descend();
        if (outer == null) {
            out.append(" ");
        } else if (outer.node() instanceof ArrayType) {
            printLayers(outer, false);
        } else {
            out.append(" (");
            printLayers(outer, false);
            out.append(") ");
        }
        out.append("[");
        printer.print(array.bound(), scope);
        out.append("]");
        budget.ascend();
    }
}
