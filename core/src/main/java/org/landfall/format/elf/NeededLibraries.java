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
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Libraries;
import org.landfall.image.Loader;
import org.landfall.image.Machine;
import org.landfall.image.Symbol;
import org.landfall.support.BadFileException;
import org.landfall.support.Warnings;

/** Finds the libraries that a program needs, by the rules of the GNU loader and in the order in which it loads them. */
public final class NeededLibraries {
    private static final long NO_DEFAULT_DIRECTORIES = 0x800;

    /** A file, the directory that {@code $ORIGIN} is for it, and the file that first needed it. */
    private record Loaded(
            Image image,
            DynamicTable dynamic,
            Exports exports,
            Path origin,
            @Nullable Loaded parent) {}

    private final Image program;
    private final Loader.LibrarySearch search;
    private final Loader.DebugSearch debug;
    private final Sysroot sysroot;
    private final List<String> systemDirectories;
    private final List<Loaded> loaded = new ArrayList<>();
    /** The positions in {@link #loaded}, in the order in which symbols are looked up. */
    private final List<Integer> searchOrder = new ArrayList<>();

    private final Set<String> names = new HashSet<>();
    private final Set<Path> files = new HashSet<>();
    private final Map<String, Integer> skippedAt = new HashMap<>();

    private NeededLibraries(Image program, Loader.LibrarySearch search, Loader.DebugSearch debug) {
        this.program = program;
        this.search = search;
        this.debug = debug;
        sysroot = new Sysroot(search.root());
        systemDirectories = LoaderConfiguration.directories(sysroot, program);
    }

    static Libraries of(Image program, Loader.LibrarySearch search, Loader.DebugSearch debug) {
        return new NeededLibraries(program, search, debug).loadAll();
    }

    private Libraries loadAll() {
        Path file = Sysroot.real(program.file().path());
        files.add(file);
        add(program, directoryOf(file), null);
        for (int index = 0; index < loaded.size(); index++) {
            Loaded next = loaded.get(index);
            next.image().header().neededLibraries().forEach(name -> need(name, next));
        }
        return new Libraries(loaded.stream().skip(1).map(Loaded::image).toList(), this::resolve);
    }

    /** A symbol binds to the first file that exports it in a fitting version, unless its own library comes earlier. */
    private Libraries.@Nullable Definition resolve(Symbol symbol) {
        for (int index : searchOrder) {
            boolean isEarlier = index < skippedAt.getOrDefault(symbol.library(), loaded.size());
            Symbol found = isEarlier ? loaded.get(index).exports().find(symbol) : null;
            if (found != null) {
                return new Libraries.Definition(index, found.address(), found.kind() == Symbol.Kind.IFUNC);
            }
        }
        return null;
    }

    /** A filter takes its symbols from other libraries, so those are searched before it. */
    private void add(Image image, Path origin, @Nullable Loaded parent) {
        int index = loaded.size();
        Loaded file = new Loaded(image, DynamicTable.of(image), new Exports(image), origin, parent);
        loaded.add(file);
        names.addAll(image.header().libraryNames());
        List<String> filtees = new ArrayList<>(file.dynamic().strings(DynamicTable.FILTER));
        filtees.addAll(file.dynamic().strings(DynamicTable.AUXILIARY));
        for (String name : filtees) {
            need(name, file);
        }
        searchOrder.add(index);
    }

    private void need(String name, Loaded by) {
        if (!names.add(name)) {
            return;
        } else if (isSkipped(name, by)) {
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
        program.warnings()
                .missingLibrary(name, "the library " + name + needer + " " + problem + "; its imports stay unknown");
    }

    /** The loader passes over a library of another architecture. */
    private boolean load(Path candidate, Loaded by) throws BadFileException {
        Path path = sysroot.follow(candidate);
        if (path == null || files.contains(path)) {
            return path != null;
        }
        Warnings warnings = new Warnings();
        ElfFile file = ElfFile.open(path, warnings);
        if (file.machine() != ElfFile.of(program).machine() || file.wordSize() != program.wordSize()) {
            return false;
        } else if (file.type() != ElfFile.SHARED) {
            throw new BadFileException(path, "not a shared library");
        }
        add(ElfLoader.load(file, debug, warnings), directoryOf(candidate), by);
        files.add(path);
        return true;
    }

    /** A library that is not found, or cannot be read, is taken to be the one that its name suggests. */
    private boolean isSkipped(String name, Loaded by) {
        if (search.skipped().test(name, false) || !search.skipped().test(name, true)) {
            return search.skipped().test(name, false);
        }
        Path path = candidates(name, by).stream()
                .map(sysroot::follow)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        try {
            Image image = path == null
                    ? null
                    : ElfLoader.load(ElfFile.open(path, new Warnings()), Loader.DebugSearch.NONE, new Warnings());
            return image == null || DynamicTable.of(image).has(DynamicTable.VERSIONS_DEFINED);
        } catch (BadFileException unusable) {
            return true;
        }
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
        if ((by.dynamic().get(DynamicTable.FLAGS_1) & NO_DEFAULT_DIRECTORIES) == 0) {
            systemDirectories.forEach(directory -> directories.addAll(expand(directory, by)));
        }
        return directories;
    }

    private static boolean hasNewRunPath(Loaded file) {
        return file.dynamic().has(DynamicTable.RUNPATH);
    }

    private List<Path> runPath(Loaded file, long tag) {
        return file.dynamic().strings(tag).stream()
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
        Machine machine = program.header().machine();
        return machine == Machine.X86_32 ? "i686" : machine.name().toLowerCase(Locale.ROOT);
    }
}
