package org.landfall.runtime;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.landfall.support.BadFileException;
import org.landfall.support.InputFiles;

/** Reads a small text file that a person wrote, in whichever way their editor saved it. */
final class TextFile {
    private static final int MAX_SIZE = 16 << 20;
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cf}\\x1a]");
    private static final Pattern SPACES = Pattern.compile("\\h+");

    private TextFile() {}

    /** The lines, trimmed, with each run of blanks as one space. */
    static List<String> lines(Path file) throws BadFileException {
        byte[] bytes = bytes(file);
        String text = new String(bytes, encoding(bytes));
        if (text.indexOf('\0') >= 0) {
            throw new BadFileException(file, "not a text file");
        }
        return SPACES.matcher(INVISIBLE.matcher(text).replaceAll(""))
                .replaceAll(" ")
                .lines()
                .map(String::strip)
                .toList();
    }

    private static byte[] bytes(Path file) throws BadFileException {
        if (Files.isDirectory(file)) {
            throw new BadFileException(file, "is a directory");
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_SIZE + 1);
        } catch (IOException failure) {
            throw InputFiles.unreadable(file, failure);
        }
        if (bytes.length > MAX_SIZE) {
            throw new BadFileException(file, "larger than the limit of 16 MiB");
        }
        return bytes;
    }

    /** UTF-16 shows in its byte-order mark, or in the zero half of a first character that is ASCII. */
    private static Charset encoding(byte[] bytes) {
        if (bytes.length < 2) {
            return StandardCharsets.UTF_8;
        } else if (bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)) {
            return StandardCharsets.UTF_16LE;
        }
        boolean bigEndian = bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff);
        return bigEndian ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
    }
}
