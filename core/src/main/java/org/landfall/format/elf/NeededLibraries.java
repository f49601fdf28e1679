package org.landfall.format.elf;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Machine;
import org.landfall.support.BadFileException;
import org.landfall.support.Warnings;

/** Finds the libraries that a program needs, by the rules of the GNU loader and in the order in which it loads them. */
public final class NeededLibraries {
    private static final long NO_DEFAULT_DIRECTORIES = 0x800;

    /** Makes an image of a library that was found. */
    public interface Reader {
        Image read(ElfFile file, Warnings warnings) throws BadFileException;
    }

    /**
     * Where to look.
     *
     * @param root the directory that stands for the root of the file system
     * @param directories ours, not the program's, with the rank of {@code LD_LIBRARY_PATH}
     * @param skipped the names of the libraries that are not wanted
     */
    public record Search(Path root, List<Path> directories, Predicate<String> skipped) {}

    /** A file, the directory that {@code $ORIGIN} is for it, and the file that first needed it. */
    private record Loaded(
            Image image, Path origin, @Nullable Loaded parent) {}

    private final Image program;
    private final Search search;
    private final Reader reader;
    private final Sysroot sysroot;
    private final List<String> systemDirectories;
    private final List<Loaded> loaded = new ArrayList<>();
    private final Set<String> names = new HashSet<>();
    private final Set<Path> files = new HashSet<>();
    private final Map<String, Integer> skippedAt = new HashMap<>();

    /** What is missing or cannot be used becomes a warning of {@code program}. */
    public NeededLibraries(Image program, Search search, Reader reader) {
        this.program = program;
        this.search = search;
        this.reader = reader;
        sysroot = new Sysroot(search.root());
        systemDirectories = LoaderConfiguration.directories(sysroot, program);
        Path file = Sysroot.real(program.file().path());
        files.add(file);
        add(new Loaded(program, directoryOf(file), null));
        for (int index = 0; index < loaded.size(); index++) {
            Loaded next = loaded.get(index);
            next.image().dynamic().strings(DynamicTable.NEEDED).forEach(name -> need(name, next));
        }
    }

    /** The program, then its libraries, in the order in which they are searched for a symbol. */
    public List<Image> images() {
        return loaded.stream().map(Loaded::image).toList();
    }

    /** How many of the images are searched before {@code library}, if that was skipped; otherwise all of them. */
    public int imagesBefore(String library) {
        return skippedAt.getOrDefault(library, loaded.size());
    }

    private void add(Loaded file) {
        loaded.add(file);
        names.addAll(file.image().dynamic().strings(DynamicTable.SONAME));
    }

    private void need(String name, Loaded by) {
        if (!names.add(name)) {
            return;
        } else if (search.skipped().test(name)) {
            skippedAt.put(name, loaded.size());
            return;
        }
        String problem = "was not found";
        for (Path candidate : candidates(name, by)) {
            try {
                if (load(candidate, by)) {
                    return;
                }
            } catch (BadFileException unusable) {
                problem = "cannot be used (" + unusable.getMessage() + ")";
            }
        }
        String needer =
                by.parent() == null ? "" : ", which " + by.image().file().path().getFileName() + " needs,";
        program.warnings().add("the library " + name + needer + " " + problem + "; its imports stay unknown");
    }

    /** The loader passes over a library of another architecture. */
    private boolean load(Path candidate, Loaded by) throws BadFileException {
        Path path = sysroot.follow(candidate);
        if (path == null || files.contains(path)) {
            return path != null;
        }
        Warnings warnings = new Warnings();
        ElfFile file = ElfFile.open(path, warnings);
        if (file.machine() != program.machine() || file.wordSize() != program.wordSize()) {
            return false;
        } else if (file.type() != ElfFile.SHARED) {
            throw new BadFileException(path, "not a shared library");
        }
        add(new Loaded(reader.read(file, warnings), directoryOf(candidate), by));
        files.add(path);
        return true;
    }

    private static Path directoryOf(Path file) {
        return Objects.requireNonNullElse(file.getParent(), file);
    }

    private List<Path> candidates(String name, Loaded by) {
        if (name.contains("/")) {
            return expand(name, by);
        }
        try {
            return directories(by).stream().map(each -> each.resolve(name)).toList();
        } catch (InvalidPathException notAName) {
            return List.of();
        }
    }

    /** An old-style run path also serves the libraries below its file, unless they have a new-style one. */
    private List<Path> directories(Loaded by) {
        List<Path> directories = new ArrayList<>();
        for (Loaded each = hasNewRunPath(by) ? null : by; each != null; each = each.parent()) {
            directories.addAll(hasNewRunPath(each) ? List.of() : runPath(each, DynamicTable.RPATH));
        }
        search.directories().forEach(directory -> directories.add(Sysroot.real(directory)));
        directories.addAll(runPath(by, DynamicTable.RUNPATH));
        if ((by.image().dynamic().get(DynamicTable.FLAGS_1) & NO_DEFAULT_DIRECTORIES) == 0) {
            systemDirectories.forEach(directory -> directories.addAll(expand(directory, by)));
        }
        return directories;
    }

    private static boolean hasNewRunPath(Loaded file) {
        return file.image().dynamic().has(DynamicTable.RUNPATH);
    }

    private List<Path> runPath(Loaded file, long tag) {
        return file.image().dynamic().strings(tag).stream()
                .flatMap(list -> Stream.of(list.split(":", -1)))
                .flatMap(entry -> expand(entry, file).stream())
                .toList();
    }

    /** One path for each value that {@code $LIB} may have. A path from {@code $ORIGIN} is ours already. */
    private List<Path> expand(String entry, Loaded file) {
        Set<Path> paths = new LinkedHashSet<>();
        for (String folder : LoaderConfiguration.libraryFolders(program)) {
            String text = substitute(substitute(entry, "LIB", folder), "PLATFORM", platform());
            text = substitute(text, "ORIGIN", file.origin().toString());
            try {
                paths.add(
                        entry.startsWith("/")
                                ? sysroot.locate(Path.of(text))
                                : Path.of(text).toAbsolutePath());
            } catch (InvalidPathException notAPath) {
                return List.of();
            }
        }
        return List.copyOf(paths);
    }

    private static String substitute(String text, String variable, String value) {
        return text.replaceAll("\\$(\\{" + variable + "}|" + variable + "\\b)", Matcher.quoteReplacement(value));
    }

    private String platform() {
        return program.machine() == Machine.X86_32
                ? "i686"
                : program.machine().name().toLowerCase(Locale.ROOT);
    }
}
