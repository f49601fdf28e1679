package org.landfall.evaluation;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.landfall.testing.Binaries;

/** A packaged program, and what it executes for some arguments. */
record Run(Path binary, Execution execution) {
    /**
     * @param fields the program's package with those of its libraries, the program, and its arguments. There
     *     {@code SELF} stands for the program's file, and {@code @NAME} for a file in {@code evaluation/inputs}.
     */
    static Run of(Archive archive, List<String> fields) throws IOException {
        List<String> packages = List.of(fields.get(0).split(" "));
        List<String> libraries = new ArrayList<>();
        for (String name : packages) {
            libraries.add(
                    archive.unpacked(name).resolve("usr/lib/x86_64-linux-gnu").toString());
        }
        Path binary = archive.file(packages.get(0), fields.get(1));
        List<String> arguments =
                fields.stream().skip(2).map(word -> argument(word, binary)).toList();
        return new Run(binary, Execution.of(binary, arguments, String.join(":", libraries)));
    }

    private static String argument(String word, Path binary) {
        if (word.startsWith("@")) {
            String name = word.substring(1);
            return Binaries.write(name, Binaries.resource("evaluation/inputs/" + name))
                    .toString();
        }
        return word.equals("SELF") ? binary.toString() : word;
    }
}
