package org.landfall.output.classes;

import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.landfall.ExceptionType;
import org.landfall.RecoveredClass;
import org.landfall.RecoveredClass.Method;
import org.landfall.RecoveredClass.MethodKind;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** Each class with its bases and vtables, and a line for each kind of method. */
public record ClassesText(Text text, boolean inFull) {
    private static final int MAX_METHODS = 6;
    private static final int LABEL_WIDTH = 14;

    /** Unless {@code inFull}, it leaves out the C++ library's classes, and shortens the lists of methods. */
    public static void write(Text text, List<RecoveredClass> classes, boolean inFull) throws IOException {
        List<RecoveredClass> shown = classes.stream()
                .filter(each -> inFull || !new ExceptionType(each.type()).isStandard())
                .toList();
        for (RecoveredClass each : shown) {
            new ClassesText(text, inFull).entry(each);
        }
        int hidden = classes.size() - shown.size();
        String count = shown.isEmpty()
                ? "No classes with virtual functions"
                : Words.number(shown.size()) + (shown.size() == 1 ? " class" : " classes");
        text.line(
                Style.FAINT,
                count + (hidden == 0 ? "" : "; --all adds " + Words.number(hidden) + " of the C++ library"));
    }

    private void entry(RecoveredClass each) throws IOException {
        String bases = each.bases().stream().map(RecoveredClass::name).collect(Collectors.joining(", "));
        text.add(Style.STRONG, each.name()).line(Style.TYPE, bases.isEmpty() ? "" : " : " + bases);
        if (each.hierarchy().isPresent()) {
            row(
                    "hierarchy",
                    List.of("that of the vtable at "
                            + Words.hex(each.hierarchy().getAsLong())));
        }
        row("vtable", LongStream.of(each.vtables()).mapToObj(Words::hex).toList());
        List<Method> methods = each.methods();
        for (MethodKind kind : MethodKind.values()) {
            row(
                    Words.of(kind),
                    methods.stream()
                            .filter(method -> method.kind() == kind)
                            .map(ClassesText::describe)
                            .toList());
        }
        text.endLine();
    }

    private static String describe(Method method) {
        return (method.slot().isPresent() ? "[" + method.slot().getAsInt() + "] " : "")
                + method.function().shortName();
    }

    private void row(String label, List<String> items) throws IOException {
        int shown = inFull ? items.size() : Words.shown(items.size(), MAX_METHODS);
        for (int first = 0; first < shown; first += inFull ? 1 : shown) {
            text.add("  ")
                    .column(Style.FAINT, first == 0 ? label : "", LABEL_WIDTH)
                    .add(inFull ? items.get(first) : String.join(", ", items.subList(0, shown)));
            text.line(Style.FAINT, shown < items.size() ? " and " + Words.number(items.size() - shown) + " more" : "");
        }
    }
}
