package org.landfall.format.elf;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringTokenizer;
import org.landfall.image.Image;

/** The directories that the loader searches when a file names none: those of {@code ld.so.conf}, then its own. */
final class LoaderConfiguration {
    private static final int MAX_FILE_SIZE = 1 << 20;
    private static final String INCLUDE = "include";

    /** One line of a configuration file. */
    private record Line(String text, Path file) {}

    private final Sysroot sysroot;
    private final Set<Path> read = new HashSet<>();
    private final Deque<Line> pending = new ArrayDeque<>();

    private LoaderConfiguration(Sysroot sysroot) {
        this.sysroot = sysroot;
    }

    /** As the program would spell them. */
    static List<String> directories(Sysroot sysroot, Image program) {
        List<String> directories = new LoaderConfiguration(sysroot).configured();
        for (String name : libraryFolders(program)) {
            directories.add("/" + name);
            directories.add("/usr/" + name);
        }
        return directories;
    }

    /** What distributions call the folder of this architecture's libraries, which is also what {@code $LIB} is. */
    static List<String> libraryFolders(Image program) {
        String system =
                switch (program.header().machine()) {
                    case X86_64 -> "x86_64";
                    case X86_32 -> "i386";
                    case POWERPC -> "powerpc";
                    case AARCH64 -> "aarch64";
                };
        return List.of("lib/" + system + "-linux-gnu", "lib" + Byte.SIZE * program.wordSize(), "lib");
    }

    private List<String> configured() {
        List<String> directories = new ArrayList<>();
        include(List.of(sysroot.locate(Path.of("/etc/ld.so.conf"))));
        while (!pending.isEmpty()) {
            Line line = pending.poll();
            if (line.text().startsWith("/")) {
                directories.add(line.text());
            } else if (line.text().startsWith(INCLUDE)) {
                List<Path> files = new ArrayList<>();
                StringTokenizer patterns = new StringTokenizer(line.text().substring(INCLUDE.length()));
                while (patterns.hasMoreTokens()) {
                    files.addAll(matching(patterns.nextToken(), line.file()));
                }
                include(files);
            }
        }
        return directories;
    }

    /** Puts the lines of {@code files} before those that are still to be read. */
    private void include(List<Path> files) {
        List<Line> lines = new ArrayList<>();
        for (Path file : files) {
            text(file).lines().forEach(text -> lines.add(new Line(withoutComment(text), file)));
        }
        Collections.reverse(lines);
        lines.forEach(pending::addFirst);
    }

    private static String withoutComment(String line) {
        int comment = line.indexOf('#');
        return (comment < 0 ? line : line.substring(0, comment)).strip();
    }

    /** The loader does without a file that cannot be read, and so do we. */
    private String text(Path located) {
        Path file = sysroot.follow(located);
        if (file == null || !Files.isRegularFile(file) || !read.add(file)) {
            return "";
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(MAX_FILE_SIZE), StandardCharsets.UTF_8);
        } catch (IOException unreadable) {
            return "";
        }
    }

    private List<Path> matching(String pattern, Path includer) {
        List<Path> files = new ArrayList<>();
        int slash = pattern.lastIndexOf('/') + 1;
        try {
            Path folder = Path.of(pattern.substring(0, slash));
            Path directory =
                    sysroot.follow(folder.isAbsolute() ? sysroot.locate(folder) : includer.resolveSibling(folder));
            if (directory != null) {
                try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory, pattern.substring(slash))) {
                    entries.forEach(files::add);
                }
            }
        } catch (IOException | IllegalArgumentException | DirectoryIteratorException unreadable) {
            return List.of();
        }
        Collections.sort(files);
        return files;
    }
}
