package org.landfall.demangle;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Node.ArgumentPack;
import org.landfall.demangle.Node.PackExpansion;
import org.landfall.demangle.Node.TemplateParameter;

/** Finds the argument pack that a pattern expands, and tracks which of its elements is being printed. */
final class Packs {
    /** Selects the pack itself instead of one element. */
    static final int WHOLE = -1;

    private final Budget budget;

    /** The index of the pack element that is being printed, or {@link #WHOLE}. */
    int selected;

    Packs(Budget budget) {
        this.budget = budget;
    }

    /** What the parameter stands for at this point of an expansion. */
    Node resolve(TemplateParameter parameter, Scope scope) {
        Node argument = scope.argument(parameter);
        if (selected == WHOLE || !(argument instanceof ArgumentPack pack)) {
            return argument;
        }
        Rejection.unless(selected < pack.parts().size(), "packs of different lengths");
        return pack.parts().get(selected);
    }

    /** The first pack that the pattern names, or null if it names only packs of function parameters. */
    @Nullable
    ArgumentPack find(Node pattern, Scope scope) {
        if (pattern instanceof TemplateParameter parameter) {
            boolean bound = parameter.index() < scope.arguments().size();
            return bound && scope.argument(parameter) instanceof ArgumentPack pack ? pack : null;
        }
        budget.descend();
        ArgumentPack found = null;
        List<Node> parts = partsOf(pattern);
        for (int i = 0; i < parts.size() && found == null; i++) {
            budget.spend(1);
            found = find(parts.get(i), scope);
        }
        budget.ascend();
        return found;
    }

    /** The children in which a pack is looked for, in search order. An inner expansion keeps its packs to itself. */
    private static List<Node> partsOf(Node node) {
        if (node instanceof Node.Sequence sequence) {
            return sequence.parts();
        } else if (node instanceof Node.Braced braced) {
            return braced.type() == null ? List.of(braced.elements()) : List.of(braced.type(), braced.elements());
        } else if (node instanceof Node.Scoped scoped) {
            return List.of(scoped.scope(), scoped.name());
        } else if (node instanceof Node.Local local) {
            return List.of(local.function(), local.entity());
        } else if (node instanceof Node.Template template) {
            return List.of(template.name(), new Node.CommaList(template.arguments()));
        } else if (node instanceof Node.Conversion conversion) {
            return List.of(conversion.type());
        } else if (node instanceof Node.QualifiedMember member) {
            return List.of(member.name());
        } else if (node instanceof Node.Function function) {
            return List.of(function.name(), function.type());
        } else if (node instanceof Node.PackSize size) {
            return List.of(size.pack());
        } else if (node instanceof Node.Fold fold) {
            return List.of(fold.expression());
        } else if (node instanceof Node.Pointer pointer) {
            return List.of(pointer.target());
        } else if (node instanceof Node.Reference reference) {
            return List.of(reference.target());
        } else if (node instanceof Node.Qualified qualified) {
            return List.of(qualified.type());
        } else if (node instanceof Node.Extended extended) {
            return List.of(extended.type(), extended.extension());
        } else if (node instanceof Node.MemberPointer pointer) {
            return List.of(pointer.owner(), pointer.member());
        } else if (node instanceof Node.ArrayType array) {
            return List.of(array.bound(), array.element());
        } else if (node instanceof Node.FunctionType function) {
            Node parameters = new Node.CommaList(function.parameters());
            return function.result() == null ? List.of(parameters) : List.of(function.result(), parameters);
        }
        return List.of();
    }

    int length(Node pattern, Scope scope) {
        ArgumentPack pack = find(pattern, scope);
        return pack == null ? 0 : pack.parts().size();
    }

    /** The number of arguments once the expansions among them are carried out. */
    int count(List<Node> arguments, Scope scope) {
        budget.spend(arguments.size());
        int count = 0;
        for (Node argument : arguments) {
            count += argument instanceof PackExpansion expansion ? length(expansion.pattern(), scope) : 1;
        }
        return count;
    }
}
