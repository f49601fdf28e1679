package org.landfall.testing;

import java.nio.file.Path;
import java.util.List;

/** Builds Go fixtures, whose compiler wants its options before the source. */
public final class GoPrograms {
    private GoPrograms() {}

    /** Builds {@code fixtures/NAME} with a command such as {@code "go build"}, from the standard library alone. */
    public static Path fixture(String name, String command) {
        return Binaries.once(List.of(name, command), () -> {
            Path source = Binaries.write("main.go", Binaries.resource("fixtures/" + name));
            Path binary = source.resolveSibling("binary");
            String cache = "GOCACHE=" + Binaries.scratch().resolve("go-cache");
            Tools.output("env", cache, "GOPROXY=off", List.of(command.split(" +")), "-o", binary, source);
            return binary;
        });
    }
}
