package org.landfall.dwarf;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.Sections.Name;
import org.landfall.image.ObjectFile;
import org.landfall.support.BadFileException;
import org.landfall.support.ByteReader;
import org.landfall.support.Lazy;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** Finds the files that hold the rest of a file's DWARF: the supplementary file of dwz, and split units. */
final class Companions {
    private static final String SUPPLEMENT_FOLDER = ".dwz/";

    /** The name of a supplementary file, and the build id or checksum that it must have. */
    private record Link(String name, String id) {}

    private final Sections main;
    private final Path binary;
    private final Path folder;
    private final Warnings warnings;
    private final Lazy<List<UnitFile>> packages = new Lazy<>(this::openPackages);

    Companions(Sections main, Path binary, Warnings warnings) {
        this.main = main;
        this.binary = binary;
        this.warnings = warnings;
        folder = main.file.path().toAbsolutePath().resolveSibling("");
    }

    @Nullable
    UnitFile supplement(List<Path> roots) {
        Link link = link(main);
        if (link == null || link.name().isEmpty()) {
            return null;
        }
        for (Path path : supplementPaths(link, roots)) {
            ObjectFile file = open(path);
            Sections sections = file == null ? null : new Sections(file, false);
            if (sections != null && idOf(sections).equals(link.id())) {
                return new UnitFile(sections, false, null);
            }
        }
        throw new MalformedException("its supplementary file " + link.name() + " is missing or from another build");
    }

    private static @Nullable Link link(Sections sections) {
        ByteReader gnu = sections.file.contentOf(".gnu_debugaltlink");
        ByteReader in = gnu != null ? gnu : sections.at(Name.SUP, 0);
        if (!in.hasMore()) {
            return null;
        }
        in.skip(gnu != null ? 0 : 3); // version, and whether this is the supplementary file
        String name = in.string();
        return new Link(name, HexFormat.of().formatHex(in.bytes(gnu != null ? in.remaining() : in.uleb())));
    }

    private static String idOf(Sections supplement) {
        Link own = link(supplement);
        return own != null ? own.id() : supplement.file.buildId();
    }

    /** A distribution's debug package may be unpacked anywhere, so any folder above the debug file may be its root. */
    private List<Path> supplementPaths(Link link, List<Path> configured) {
        List<Path> roots = new ArrayList<>();
        for (Path above = folder; above != null; above = above.getParent()) {
            roots.add(above);
        }
        roots.addAll(configured);
        List<Path> paths = new ArrayList<>();
        add(paths, folder, link.name());
        String id = link.id();
        int tail = link.name().lastIndexOf(SUPPLEMENT_FOLDER);
        for (Path root : roots) {
            add(paths, root, tail < 0 ? lastPart(link.name()) : link.name().substring(tail));
            if (id.length() > 2) {
                add(paths, root, ".build-id/" + id.substring(0, 2) + "/" + id.substring(2) + ".debug");
            }
        }
        return paths;
    }

    private static String lastPart(String name) {
        return name.substring(name.lastIndexOf('/') + 1);
    }

    private void add(List<Path> paths, Path from, String name) {
        try {
            paths.add(from.resolve(name));
        } catch (InvalidPathException unusable) {
            warnings.missing("the debug information names a file that cannot exist: " + name);
        }
    }

    /** Replaces a skeleton unit with its split unit and the type units beside that. Any other unit stays. */
    List<Unit> expand(Unit unit) {
        Entry root = unit.root();
        String name = root.string(root.has(Attribute.DWO_NAME) ? Attribute.DWO_NAME : Attribute.GNU_DWO_NAME);
        if (name.isEmpty()) {
            return List.of(unit);
        }
        for (UnitFile file : packages.get()) {
            Unit split = file.withId(idOf(unit));
            if (split != null) {
                split.skeleton = unit;
                return List.of(split);
            }
        }
        List<Path> paths = new ArrayList<>();
        add(paths, folder, name.startsWith("/") ? name : root.string(Attribute.COMP_DIR) + "/" + name);
        add(paths, folder, name);
        add(paths, folder, lastPart(name));
        for (Path path : paths) {
            List<Unit> units = splitUnits(path, unit);
            if (!units.isEmpty()) {
                return units;
            }
        }
        warnings.missing("the split debug file " + name + " is missing or from another build");
        return List.of(unit);
    }

    private List<Unit> splitUnits(Path path, Unit skeleton) {
        ObjectFile file = open(path);
        List<Unit> units = file == null ? List.of() : new UnitFile(new Sections(file, true), true, null).units();
        for (Unit split : units) {
            if (!split.isType && idOf(split) == idOf(skeleton)) {
                split.skeleton = skeleton;
                return units.stream()
                        .filter(each -> each.isType || each == split)
                        .toList();
            }
        }
        return List.of();
    }

    private static long idOf(Unit unit) {
        return unit.root().number(Attribute.GNU_DWO_ID, unit.id);
    }

    /** The type units of the {@code .dwp} package. */
    List<Unit> packagedTypes() {
        return packages.get().stream()
                .flatMap(file -> file.units().stream())
                .filter(unit -> unit.isType)
                .toList();
    }

    private List<UnitFile> openPackages() {
        ObjectFile file = open(Path.of(binary + ".dwp"));
        file = file != null ? file : open(Path.of(main.file.path() + ".dwp"));
        return file == null ? List.of() : List.of(new UnitFile(new Sections(file, true), true, null));
    }

    private @Nullable ObjectFile open(Path path) {
        try {
            return Files.isRegularFile(path) ? main.file.openCompanion(path, warnings) : null;
        } catch (BadFileException problem) {
            warnings.missing("debug file " + problem.getMessage());
            return null;
        }
    }
}
