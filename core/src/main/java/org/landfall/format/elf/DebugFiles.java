package org.landfall.format.elf;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Loader;
import org.landfall.image.Segment;
import org.landfall.support.BadFileException;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** Finds a binary's detached debug file, by build id or by debug link, where gdb would look. */
public final class DebugFiles {
    private static final int BUILD_ID_NOTE = 3;

    private record Link(String name, long checksum) {}

    private final ElfFile binary;
    private final Warnings warnings;
    private final String buildId;

    public DebugFiles(ElfFile binary, Warnings warnings) {
        this.binary = binary;
        this.warnings = warnings;
        this.buildId = buildId(binary);
    }

    /** The file that the user named, else the detached one, else the symbols that the binary carries, else null. */
    @Nullable
    ElfFile find(Loader.DebugSearch search) throws BadFileException {
        if (search.file() != null) {
            return named(search.file());
        }
        ElfFile found = detached(search.directories());
        return found != null ? found : embedded();
    }

    /** Null if the file belongs to another build. */
    private @Nullable ElfFile named(Path path) throws BadFileException {
        ElfFile file = ElfFile.open(path, warnings);
        if (!buildId(file).equals(buildId) || file.machine() != binary.machine() || !hasSameCode(file)) {
            warnings.missing(path + " belongs to another build and is ignored");
            return null;
        }
        return file;
    }

    /** Without a build id, the place and size of the code are all that ties a debug file to a build. */
    private boolean hasSameCode(ElfFile file) {
        Section own = binary.section(".text");
        return !buildId.isEmpty()
                || own == null
                || file.sections().stream()
                        .anyMatch(each ->
                                each.name().equals(".text") && each.range().equals(own.range()));
    }

    private @Nullable ElfFile embedded() {
        Section section = binary.section(".gnu_debugdata");
        try {
            return section == null
                    ? null
                    : ElfFile.of(binary.path(), Compression.embeddedFile(binary.read(section)), warnings);
        } catch (MalformedException problem) {
            warnings.damaged(".gnu_debugdata", problem);
        } catch (BadFileException problem) {
            warnings.add(Warnings.Kind.DAMAGE, ".gnu_debugdata is damaged: it holds no ELF file");
        }
        return null;
    }

    private @Nullable ElfFile detached(List<Path> roots) {
        ElfFile found = byBuildId(roots);
        try {
            return found != null ? found : byLink(roots);
        } catch (MalformedException problem) {
            warnings.damaged("the debug link", problem);
        } catch (IOException | InvalidPathException problem) {
            warnings.missing("the debug link cannot be followed: " + problem.getMessage());
        }
        return null;
    }

    private @Nullable ElfFile byBuildId(List<Path> roots) {
        if (buildId.length() < 4) {
            return null;
        }
        String relative = ".build-id/" + buildId.substring(0, 2) + "/" + buildId.substring(2) + ".debug";
        for (Path root : roots) {
            ElfFile file = candidate(root.resolve(relative));
            if (file != null) {
                return file;
            }
        }
        return null;
    }

    private @Nullable ElfFile byLink(List<Path> roots) throws IOException {
        Link link = link();
        if (link == null) {
            return null;
        }
        Path self = binary.path().toRealPath();
        for (Path folder : linkFolders(self.resolveSibling(""), roots)) {
            Path path = folder.resolve(link.name());
            ElfFile file = path.equals(self) ? null : candidate(path);
            if (file != null && (!buildId.isEmpty() || checksum(file) == link.checksum())) {
                return file;
            } else if (file != null) {
                warnings.missing(path + " belongs to another build and is ignored");
            }
        }
        return null;
    }

    private static List<Path> linkFolders(Path home, List<Path> roots) {
        List<Path> folders = new ArrayList<>(List.of(home, home.resolve(".debug")));
        for (Path root : roots) {
            folders.add(Path.of(root.toString(), home.toString()));
            folders.add(root);
        }
        return folders;
    }

    private @Nullable Link link() {
        Section section = binary.section(".gnu_debuglink");
        if (section == null) {
            return null;
        }
        ByteReader in = binary.read(section);
        String name = in.string();
        if (name.isEmpty() || name.contains("/")) {
            throw new MalformedException("it is not a plain file name");
        }
        in.skip(in.remaining() - 4L);
        return new Link(name, in.u32());
    }

    private @Nullable ElfFile candidate(Path path) {
        try {
            return Files.isRegularFile(path) ? named(path) : null;
        } catch (BadFileException problem) {
            warnings.missing("debug file " + problem.getMessage());
            return null;
        }
    }

    private static long checksum(ElfFile file) {
        CRC32 crc = new CRC32();
        crc.update(file.bytes().duplicate());
        return crc.getValue();
    }

    /** The GNU build id in hexadecimal, or empty. */
    public static String buildId(ElfFile file) {
        try {
            Section section = file.section(".note.gnu.build-id");
            String id = section == null ? "" : buildId(file.read(section));
            for (Segment segment : file.segments(ElfFile.NOTE)) {
                id = id.isEmpty() ? buildId(file.read(segment)) : id;
            }
            return id;
        } catch (MalformedException unreadable) {
            return "";
        }
    }

    private static String buildId(ByteReader notes) {
        while (notes.hasMore()) {
            long nameSize = notes.u32();
            long size = notes.u32();
            long type = notes.u32();
            ByteReader name = notes.take((nameSize + 3) & ~3L);
            if (type == BUILD_ID_NOTE && nameSize == 4 && name.string().equals("GNU")) {
                return HexFormat.of().formatHex(notes.bytes(size));
            }
            notes.skip((size + 3) & ~3L);
        }
        return "";
    }
}
