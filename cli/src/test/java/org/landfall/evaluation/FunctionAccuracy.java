package org.landfall.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.testing.Binaries;
import org.landfall.testing.FunctionOracle;
import org.landfall.testing.GoPrograms;
import org.landfall.testing.Stripping;

/** False and missed function entries at each level of stripping, against the symbols. */
record FunctionAccuracy(Source source, List<Stripping> levels) implements Measure {
    record Subject(Path binary, Path symbols) {}

    interface Source {
        Subject of(List<String> fields) throws IOException;
    }

    /** The fields are a package, its debug package and a file. */
    static Source packaged(Archive archive) {
        return fields -> new Subject(
                archive.file(fields.get(0), fields.get(2)),
                archive.symbols(fields.get(0), fields.get(2), fields.get(1)));
    }

    /** The fields are a fixture and the command that builds it. */
    static Source built() {
        return fields -> {
            String name = fields.get(0);
            String command = fields.get(1);
            Path binary = name.endsWith(".go") ? GoPrograms.fixture(name, command) : Binaries.fixture(name, command);
            return new Subject(binary, binary);
        };
    }

    @Override
    public List<String> columns() {
        List<String> columns = new ArrayList<>(List.of("Functions"));
        for (Stripping level : levels) {
            String without =
                    switch (level) {
                        case SYMBOLS -> "";
                        case CALL_FRAMES -> ", no frames";
                        case SECTION_HEADERS -> ", no sections";
                        case CALL_FRAMES_AND_SECTION_HEADERS -> ", neither";
                    };
            columns.addAll(List.of("False" + without, "Missed" + without));
        }
        return columns;
    }

    @Override
    public Result of(List<String> fields) throws IOException {
        Subject subject = source.of(fields);
        FunctionOracle oracle = new FunctionOracle(subject.binary(), subject.symbols());
        List<Integer> figures = new ArrayList<>();
        List<String> errors = new ArrayList<>();
        for (Stripping level : levels) {
            Analysis analysis = Binaries.analyse(level.apply(subject.binary()));
            FunctionOracle.Score score = oracle.score(analysis);
            if (figures.isEmpty()) {
                figures.add(score.functions());
            }
            figures.addAll(List.of(score.invented().size(), score.missed().size()));
            score.invented().forEach(entry -> errors.add(level + " false " + entry));
            score.missed().forEach(entry -> errors.add(level + " missed " + entry));
            analysis.warnings().forEach(warning -> errors.add(level + " warning " + warning));
        }
        return new Result(figures, errors);
    }
}
