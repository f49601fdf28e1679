package org.landfall.format.elf;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The file system as a program sees it whose root is one directory of ours. No path or link leads out of it. */
final class Sysroot {
    /** The kernel's own limit. */
    private static final int MAX_LINKS = 40;

    private final Path root;

    Sysroot(Path directory) {
        root = real(directory);
    }

    static Path real(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException unreadable) {
            return path.toAbsolutePath().normalize();
        }
    }

    /** Where the program's {@code path} is for us. A relative path starts at our working directory, as in a run. */
    Path locate(Path path) {
        return path.isAbsolute() ? root.resolve(path.getRoot().relativize(path)) : path.toAbsolutePath();
    }

    /** The existing file that {@code located} leads to once links are followed, or null. */
    @Nullable
    Path follow(Path located) {
        try {
            return located.startsWith(root) ? followInside(located) : located.toRealPath();
        } catch (IOException missing) {
            return null;
        }
    }

    private @Nullable Path followInside(Path located) throws IOException {
        Deque<Path> names = new ArrayDeque<>();
        for (int index = root.getNameCount(); index < located.getNameCount(); index++) {
            names.add(located.getName(index));
        }
        Path current = root;
        for (int links = 0; !names.isEmpty(); ) {
            Path next = step(current, names.poll());
            if (!Files.isSymbolicLink(next)) {
                current = next;
            } else if (++links > MAX_LINKS) {
                return null;
            } else {
                Path target = Files.readSymbolicLink(next);
                for (int index = target.getNameCount() - 1; index >= 0; index--) {
                    names.addFirst(target.getName(index));
                }
                current = target.isAbsolute() ? root : current;
            }
        }
        return Files.exists(current) ? current : null;
    }

    private Path step(Path directory, Path name) {
        Path next = directory.resolve(name).normalize();
        return next.startsWith(root) ? next : root;
    }
}
