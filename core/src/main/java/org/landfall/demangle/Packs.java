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
    private int selected;

    Packs(Budget budget) {
        this.budget = budget;
    }

    int selected() {
        return selected;
    }

    void select(int element) {
        selected = element;
    }

    /** What the parameter stands for at this point of an expansion. */
    Node resolve(TemplateParameter parameter, Scope scope) {
        Node argument = scope.argument(parameter);
        if (selected == WHOLE || !(argument instanceof ArgumentPack pack)) {
            return argument;
        }
        if (selected >= pack.parts().size()) {
            throw new Rejection("packs of different lengths");
        }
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
        List<Node> parts = pattern.parts();
        for (int i = 0; i < parts.size() && found == null; i++) {
            budget.spend(1);
            found = find(parts.get(i), scope);
        }
        budget.ascend();
        return found;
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
