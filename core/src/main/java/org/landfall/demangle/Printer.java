package org.landfall.demangle;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Node.ArgumentCount;
import org.landfall.demangle.Node.ArgumentPack;
import org.landfall.demangle.Node.Braced;
import org.landfall.demangle.Node.Closure;
import org.landfall.demangle.Node.Conversion;
import org.landfall.demangle.Node.Fold;
import org.landfall.demangle.Node.Leaf;
import org.landfall.demangle.Node.Local;
import org.landfall.demangle.Node.ModuleName;
import org.landfall.demangle.Node.PackExpansion;
import org.landfall.demangle.Node.PackSize;
import org.landfall.demangle.Node.ParameterDeclaration;
import org.landfall.demangle.Node.Phrase;
import org.landfall.demangle.Node.QualifiedMember;
import org.landfall.demangle.Node.Scoped;
import org.landfall.demangle.Node.Sequence;
import org.landfall.demangle.Node.Tagged;
import org.landfall.demangle.Node.Template;
import org.landfall.demangle.Node.TemplateParameter;

/** Writes a parsed name as text. Types that need a declarator go to {@link DeclaratorPrinter}. */
final class Printer {
    private final Output out = new Output();
    private final Budget budget;
    private final Packs packs;
    private final DeclaratorPrinter declarators;

    /** The template whose name is being printed; the type of a conversion operator refers to its arguments. */
    private @Nullable Template currentTemplate;

    /** The template parameters of the lambda whose signature is being printed, or null outside one. */
    private @Nullable List<ParameterDeclaration> lambdaHead;

    private Printer(Budget budget) {
        this.budget = budget;
        this.packs = new Packs(budget);
        this.declarators = new DeclaratorPrinter(this, out, packs, budget);
    }

    static String text(Node root, Budget budget) {
        Printer printer = new Printer(budget);
        printer.print(root, Scope.EMPTY);
        return printer.out.toString();
    }

    /** In a lambda's signature, template parameters are the lambda's own and have no arguments. */
    boolean inLambdaSignature() {
        return lambdaHead != null;
    }

    void print(Node node, Scope scope) {
        budget.descend();
        if (node instanceof Scoped scoped) {
            print(scoped.scope(), scope);
            out.append("::");
            print(scoped.name(), scope);
        } else if (node instanceof Template template) {
            printTemplate(template, scope);
        } else if (node instanceof Leaf leaf) {
            out.append(leaf.text());
        } else if (node instanceof Phrase phrase) {
            printAll(phrase.parts(), scope);
        } else {
            printName(node, scope);
        }
        budget.ascend();
    }

    void printAll(List<Node> parts, Scope scope) {
        for (int i = 0; i < parts.size(); i++) {
            print(parts.get(i), scope);
        }
    }

    /** Like c++filt, this keeps the separator of an empty pack unless only empty packs follow it. */
    void printList(List<Node> elements, Scope scope) {
        int end = out.length();
        for (int i = 0; i < elements.size(); i++) {
            out.append(i == 0 ? "" : ", ");
            int start = out.length();
            print(elements.get(i), scope);
            if (out.length() > start) {
                end = out.length();
            }
        }
        out.trimSeparators(end);
    }

    /** Prints the rarer parts of names, and passes on any other node. */
    private void printName(Node node, Scope scope) {
        if (node instanceof Tagged tagged) {
            print(tagged.name(), scope);
            out.append("[abi:" + tagged.abiTag() + "]");
        } else if (node instanceof Local local) {
            printLocal(local, scope);
        } else if (node instanceof Closure closure) {
            printClosure(closure, scope);
        } else if (node instanceof Conversion conversion) {
            out.append("operator ");
            print(conversion.type(), currentTemplate == null ? scope : scope.enter(currentTemplate));
        } else if (node instanceof QualifiedMember member) {
            print(member.name(), scope);
            out.append(member.qualifiers());
        } else if (node instanceof ModuleName module) {
            print(module.path(), scope);
        } else if (node instanceof ParameterDeclaration declaration) {
            print(declaration.kind(), scope);
        } else if (lambdaHead != null && node instanceof TemplateParameter parameter) {
            out.append(lambdaParameterName(lambdaHead, parameter.index()));
        } else {
            printExpansion(node, scope);
        }
    }

    /** Prints lists and packs. Any other node that gets here is a type or a function. */
    private void printExpansion(Node node, Scope scope) {
        if (node instanceof ArgumentCount count) {
            out.append(Integer.toString(packs.count(count.parts(), scope)));
        } else if (node instanceof Sequence list) {
            printList(list.parts(), scope);
        } else if (node instanceof PackExpansion expansion) {
            expand(expansion.pattern(), scope);
        } else if (node instanceof Braced braced) {
            printBraced(braced, scope);
        } else if (node instanceof PackSize size) {
            out.append(Integer.toString(packs.length(size.pack(), scope)));
        } else if (node instanceof Fold fold) {
            int outer = packs.selected;
            packs.selected = Packs.WHOLE;
            print(fold.expression(), scope);
            packs.selected = outer;
        } else {
            declarators.print(node, scope);
        }
    }

    private void printTemplate(Template template, Scope scope) {
        Template outer = currentTemplate;
        currentTemplate = template;
        print(template.name(), scope);
        out.append(out.last() == '<' ? " <" : "<");
        printList(template.arguments(), scope);
        out.append(out.last() == '>' ? " >" : ">");
        currentTemplate = outer;
    }

    private void printLocal(Local local, Scope scope) {
        print(local.function(), scope);
        out.append("::");
        if (local.defaultArgument() != 0) {
            out.append("{default arg#" + local.defaultArgument() + "}::");
        }
        print(local.entity(), scope);
    }

    private void printClosure(Closure closure, Scope scope) {
        List<ParameterDeclaration> outer = lambdaHead;
        List<ParameterDeclaration> head = closure.head();
        lambdaHead = head;
        out.append("{lambda");
        for (int i = 0; i < head.size(); i++) {
            out.append(i == 0 ? "<" : ", ");
            print(head.get(i), scope);
            out.append(" " + lambdaParameterName(head, i));
        }
        out.append(head.isEmpty() ? "(" : ">(");
        printList(closure.parameters(), scope);
        out.append(")#" + closure.number() + "}");
        lambdaHead = outer;
    }

    /** The parameters past the declared ones are those that {@code auto} introduces. */
    private static String lambdaParameterName(List<ParameterDeclaration> head, int index) {
        return index < head.size() ? head.get(index).stem() + index : "auto:" + (index + 1);
    }

    private void printBraced(Braced braced, Scope scope) {
        Node type = braced.type();
        if (type != null) {
            print(type, scope);
        }
        out.append("{");
        print(braced.elements(), scope);
        out.append("}");
    }

    private void expand(Node pattern, Scope scope) {
        ArgumentPack pack = inLambdaSignature() ? null : packs.find(pattern, scope);
        if (pack == null) {
            print(ExpressionParser.asOperand(pattern), scope);
            out.append("...");
            return;
        }
        for (int i = 0; i < pack.parts().size(); i++) {
            out.append(i == 0 ? "" : ", ");
            packs.selected = i;
            print(pattern, scope);
        }
    }
}
