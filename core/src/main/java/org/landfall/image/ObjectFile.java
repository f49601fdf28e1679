package org.landfall.image;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.BadFileException;
import org.landfall.support.ByteReader;
import org.landfall.support.Warnings;

/** A file in some executable format: a binary, or one that only holds its debug information. */
public interface ObjectFile {
    Path path();

    /** The whole file. Use absolute reads only: the buffer is shared between threads. */
    ByteBuffer bytes();

    /** What ties a binary to its debug files, in hexadecimal; empty if the file has none. */
    String buildId();

    /** The stored bytes of the first section with this name, or null. */
    @Nullable
    ByteReader contentOf(String section);

    /** Whether the file has a DWARF section with this name, which is given as in {@code debug_info}. */
    boolean hasDebugSection(String name);

    /** Every such section, unpacked, with its first byte at address 0. */
    List<ByteReader> debugSections(String name);

    /** Opens another file of the same format, such as one that holds split DWARF. */
    ObjectFile openCompanion(Path path, Warnings warnings) throws BadFileException;
}
