package org.landfall.demangle;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Node.Template;
import org.landfall.demangle.Node.TemplateParameter;

/** The arguments of the function template being printed, and the scope in which those arguments are printed. */
record Scope(List<Node> arguments, @Nullable Scope outer) {
    static final Scope EMPTY = new Scope(List.of(), null);

    Scope enter(Template template) {
        return new Scope(template.arguments(), this);
    }

    Scope leave() {
        return outer == null ? EMPTY : outer;
    }

    Node argument(TemplateParameter parameter) {
        Rejection.unless(parameter.index() < arguments.size(), "template parameter without an argument");
        return arguments.get(parameter.index());
    }
}
