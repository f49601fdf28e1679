package org.landfall.image;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.support.BadFileException;

/** Reads the files of one executable format, as the operating system's loader does. */
public interface Loader {
    /**
     * Where to look for detached symbols and debug information.
     *
     * @param file the only file to try, or null to search {@code directories}
     */
    record DebugSearch(boolean enabled, @Nullable Path file, List<Path> directories) {
        public static final DebugSearch NONE = new DebugSearch(false, null, List.of());
    }

    /**
     * Where to look for libraries.
     *
     * @param root the directory that stands for the root of the file system
     * @param directories those that the user named, which rank as {@code LD_LIBRARY_PATH} does
     * @param skipped whether a library is not wanted, given its name and whether it defines symbol versions
     */
    record LibrarySearch(Path root, List<Path> directories, BiPredicate<String, Boolean> skipped) {}

    /** Whether a file that starts with these bytes is of this format. */
    boolean recognises(ByteBuffer bytes);

    /** {@code path} names the file that {@code bytes} came from, and locates its debug files. */
    Image load(Path path, ByteBuffer bytes, DebugSearch debug) throws BadFileException;

    /** Loads what {@code program} needs. A library that is missing or unusable becomes a warning of the program. */
    Libraries libraries(Image program, LibrarySearch search, DebugSearch debug);
}
