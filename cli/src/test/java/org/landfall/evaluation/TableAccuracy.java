package org.landfall.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.landfall.IndirectTransfer.Status;
import org.landfall.testing.Binaries;
import org.landfall.testing.Stripping;
import org.landfall.testing.Tools;

/** Jump tables with exactly the right targets. The fields are a package and a static library, which is linked whole. */
record TableAccuracy(Archive archive) implements Measure {
    private static final String LINK = "-Wl,--emit-relocs,--export-dynamic,--unresolved-symbols=ignore-all";

    @Override
    public List<String> columns() {
        return List.of("Tables", "Exact", "Exact, no frames");
    }

    @Override
    public Result of(List<String> fields) throws IOException {
        Path library = archive.file(fields.get(0), fields.get(1));
        Path binary = Binaries.newFolder().resolve("linked");
        Tools.output("g++", "-pie", LINK, "-Wl,--whole-archive", library, "-Wl,--no-whole-archive", "-o", binary);
        return score(binary);
    }

    /** @param binary linked with {@code --emit-relocs} */
    static Result score(Path binary) {
        List<Set<Long>> tables = TableOracle.tables(binary);
        List<Integer> figures = new ArrayList<>(List.of(tables.size()));
        List<String> errors = new ArrayList<>();
        for (Stripping level : List.of(Stripping.SYMBOLS, Stripping.CALL_FRAMES)) {
            Set<Set<Long>> found = Transfers.blocks(Binaries.analyse(level.apply(binary))).stream()
                    .filter(block -> Transfers.has(block, Status.EXACT))
                    .map(Transfers::targets)
                    .collect(Collectors.toSet());
            List<Set<Long>> wrong =
                    tables.stream().filter(table -> !found.contains(table)).toList();
            figures.add(tables.size() - wrong.size());
            wrong.forEach(table -> errors.add(level + " not exact: "
                    + table.stream().map(Long::toHexString).toList()));
        }
        return new Result(figures, errors);
    }
}
