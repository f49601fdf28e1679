package org.landfall.output.audit;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.landfall.SourceLocation;

/** The directory that source files are named from: the top of the checkout, as the compiler saw it. */
public record SourceRoot(Path directory) {
    public SourceRoot {
        directory = directory.toAbsolutePath().normalize();
    }

    static String normalised(String file) {
        try {
            return Path.of(file).normalize().toString();
        } catch (InvalidPathException notAPath) {
            return file;
        }
    }

    /** Relative to the root if the file lies under it. A build may have recorded it so already. */
    public String nameOf(String file) {
        String name = normalised(file);
        return Stream.of(directory, real(directory))
                .map(root -> root.toString().endsWith("/") ? root.toString() : root + "/")
                .filter(name::startsWith)
                .map(root -> name.substring(root.length()))
                .findFirst()
                .orElse(name);
    }

    private static Path real(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException elsewhere) {
            return path;
        }
    }

    /** Such as {@code src/main.cc:12}. */
    String placeOf(SourceLocation source) {
        return nameOf(source.file()) + (source.line() > 0 ? ":" + source.line() : "");
    }
}
