package org.landfall.cli.scan;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/**
 * Reads a list of paths: one a line, or separated by NUL. A file name is bytes in no particular encoding, so the text
 * is held with one byte in each character.
 */
public final class FileList {
    private static final String UTF_8_MARK = "\u00ef\u00bb\u00bf";

    private FileList() {}

    /** {@code source} names the list in messages. */
    public static List<Path> parse(String source, byte[] content) throws ScanInputException {
        String text = withoutUtf16(content);
        if (text.startsWith("\u007fELF")) {
            throw new ScanInputException(source, "an ELF file, not a list of paths");
        }
        List<Path> paths = new ArrayList<>();
        int line = 0;
        for (String entry : text.split(text.contains("\0") ? "\0" : "\r\n|\r|\n", -1)) {
            line++;
            String tidy = tidied(entry);
            if (tidy.isEmpty()) {
                continue;
            }
            Path path = path(Files.exists(path(entry), LinkOption.NOFOLLOW_LINKS) ? entry : tidy);
            if (!isUtf8(entry.getBytes(ISO_8859_1)) && Files.notExists(path, LinkOption.NOFOLLOW_LINKS)) {
                throw new ScanInputException(
                        source, "line " + line + " is not UTF-8 and names no file; save the list as UTF-8");
            }
            paths.add(path);
        }
        return paths;
    }

    /**
     * Converts UTF-16 to UTF-8. Without a byte-order mark it is detected by its NULs, which as separators would turn
     * each slash into a path to the root.
     */
    private static String withoutUtf16(byte[] content) {
        String text = new String(content, ISO_8859_1);
        boolean marked = text.startsWith("\u00ff\u00fe") || text.startsWith("\u00fe\u00ff");
        if (marked || startsWithWideCharacters(content, 0)) {
            return new String(new String(content, UTF_16).getBytes(UTF_8), ISO_8859_1);
        } else if (startsWithWideCharacters(content, 1)) {
            return new String(new String(content, UTF_16LE).getBytes(UTF_8), ISO_8859_1);
        }
        return text;
    }

    private static boolean startsWithWideCharacters(byte[] content, int high) {
        return content.length >= 6 && content[high] == 0 && content[high + 2] == 0 && content[high + 4] == 0;
    }

    /** Drops what editors and spreadsheets put around a name. */
    private static String tidied(String entry) {
        String name = entry.replace(UTF_8_MARK, "").trim();
        boolean quoted = name.length() >= 2 && name.startsWith("\"") && name.endsWith("\"");
        return quoted ? name.substring(1, name.length() - 1) : name;
    }

    private static Path path(String name) {
        byte[] bytes = name.getBytes(ISO_8859_1);
        try {
            return isUtf8(bytes) ? Path.of(new String(bytes, UTF_8)) : exactly(bytes);
        } catch (InvalidPathException notInThisLocale) {
            return exactly(bytes);
        }
    }

    private static boolean isUtf8(byte[] name) {
        return Arrays.equals(new String(name, UTF_8).getBytes(UTF_8), name);
    }

    /** Builds a path from raw bytes. Only a URI can spell a name that the locale's charset cannot. */
    private static Path exactly(byte[] name) {
        String folder = name[0] == '/' ? "file://" : Path.of("").toUri().toString();
        String escaped = HexFormat.of().withPrefix("%").formatHex(name).replace("%2f", "/");
        return Path.of(URI.create(folder + escaped));
    }
}
