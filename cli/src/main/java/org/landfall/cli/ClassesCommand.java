package org.landfall.cli;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.RecoveredClass;
import org.landfall.output.classes.ClassesDot;
import org.landfall.output.classes.ClassesJson;
import org.landfall.output.classes.ClassesText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "classes",
        header = "Classes with their bases, vtables and methods.",
        description =
                "Needs no symbols. Without run-time type information, classes are named after their vtables. Formats: text, json, dot.",
        footer = {
            "  landfall classes ./server",
            "  landfall classes ./server --class Parser",
            "  landfall classes ./server -o classes.dot"
        })
final class ClassesCommand extends AnalysisCommand {
    @Option(
            names = "--class",
            paramLabel = "TEXT",
            description = "Only the classes whose name has TEXT in it, with all their methods.")
    private @Nullable String wanted;

    @Option(names = "--all", description = "In text, list every method, and the classes of the C++ library.")
    private boolean all;

    @Override
    List<Format> formats() {
        return List.of(Format.TEXT, Format.JSON, Format.DOT);
    }

    /** Classes come from the code of each function alone. */
    @Override
    boolean needsTracing() {
        return false;
    }

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        String part = Objects.requireNonNullElse(wanted, "");
        List<RecoveredClass> classes = analysis.classes().stream()
                .filter(each -> each.name().contains(part) || each.type().contains(part))
                .toList();
        if (classes.isEmpty() && wanted != null) {
            throw new UsageException("no class has '" + wanted + "' in its name");
        }
        switch (sink.format()) {
            case JSON -> ClassesJson.write(sink.out(), analysis, classes);
            case DOT -> ClassesDot.write(sink.out(), analysis, classes);
            default -> ClassesText.write(sink.text(), classes, all || wanted != null);
        }
    }
}
