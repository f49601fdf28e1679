package org.landfall.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.landfall.format.elf.ElfFile;
import org.landfall.format.elf.Section;
import org.landfall.image.Machine;
import org.landfall.support.BadFileException;
import org.landfall.support.Warnings;

/** How much is taken from a binary before it is analysed. Every level removes the symbol table, and none moves code. */
public enum Stripping {
    SYMBOLS,
    CALL_FRAMES,
    SECTION_HEADERS,
    CALL_FRAMES_AND_SECTION_HEADERS;

    public Path apply(Path binary) {
        try {
            Path copy = withoutSymbols(binary);
            ElfFile file = ElfFile.open(copy, new Warnings());
            ByteBuffer bytes =
                    ByteBuffer.wrap(Files.readAllBytes(copy)).order(file.bytes().order());
            if (this == CALL_FRAMES || this == CALL_FRAMES_AND_SECTION_HEADERS) {
                eraseCallFrames(file, bytes);
            }
            if (this == SECTION_HEADERS || this == CALL_FRAMES_AND_SECTION_HEADERS) {
                eraseSectionHeaders(file, bytes);
            }
            return Files.write(Binaries.newFolder().resolve(binary.getFileName()), bytes.array());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** GNU's tool reads only the host's files, and LLVM's refuses static ones with indirect functions. */
    private static Path withoutSymbols(Path binary) throws BadFileException {
        if (Images.load(binary).header().machine() != Machine.X86_64) {
            return Binaries.stripped(binary);
        }
        Path copy = Binaries.newFolder().resolve(binary.getFileName());
        Tools.output("strip", binary, "-o", copy);
        return copy;
    }

    private static void eraseCallFrames(ElfFile file, ByteBuffer bytes) {
        for (Section section : file.sections()) {
            if (List.of(".eh_frame", ".eh_frame_hdr").contains(section.name())) {
                bytes.put((int) section.offset(), new byte[(int) section.size()]);
            }
        }
        boolean wide = file.wordSize() == Long.BYTES;
        int first = wide ? (int) bytes.getLong(32) : bytes.getInt(28); // e_phoff
        int size = bytes.getShort(wide ? 54 : 42); // e_phentsize
        for (int index = 0; index < bytes.getShort(wide ? 56 : 44); index++) { // e_phnum
            if (bytes.getInt(first + index * size) == ElfFile.EH_FRAME_HEADER) {
                bytes.putInt(first + index * size, 0);
            }
        }
    }

    private static void eraseSectionHeaders(ElfFile file, ByteBuffer bytes) {
        boolean wide = file.wordSize() == Long.BYTES;
        bytes.put(wide ? 40 : 32, new byte[file.wordSize()]); // e_shoff
        bytes.putInt(wide ? 60 : 48, 0); // e_shnum and e_shstrndx
    }

    /** A 64-bit file whose symbol table is an unused section, and which is otherwise the same byte for byte. */
    public static Path withoutSymbolTable(Path binary) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(binary)).order(ByteOrder.LITTLE_ENDIAN);
        int sections = (int) bytes.getLong(0x28);
        for (int index = 0; index < bytes.getShort(0x3c); index++) {
            int type = sections + index * bytes.getShort(0x3a) + Integer.BYTES;
            bytes.putInt(type, bytes.getInt(type) == 2 ? 0 : bytes.getInt(type));
        }
        Path copy = Files.write(Binaries.newFolder().resolve(binary.getFileName()), bytes.array());
        Tools.output("chmod", "+x", copy);
        return copy;
    }
}
