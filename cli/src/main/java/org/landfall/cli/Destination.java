package org.landfall.cli;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Where a result goes. A file appears whole or not at all, and an older one survives a failure. */
final class Destination {
    private static final int BUFFER = 1 << 16;

    interface Content {
        void writeTo(Writer out) throws IOException;
    }

    /** The result could not be written. */
    static final class Failure extends IOException {
        private static final long serialVersionUID = 1L;

        Failure(String place, IOException cause) {
            super("cannot write " + place + ": " + cause.getMessage(), cause);
        }

        /** Whether the reader of a pipe has had enough, which is no fault. */
        boolean isClosedPipe() {
            return String.valueOf(getMessage()).endsWith("Broken pipe");
        }
    }

    private final @Nullable Path file;
    private final Console console;

    /** Refuses at once a file that could not be written, so that no analysis is wasted. */
    Destination(@Nullable Path file, Path input, Console console) {
        this.file = file == null || file.toString().equals("-") ? null : file;
        this.console = console;
        if (this.file != null) {
            check(this.file, input);
        }
    }

    private static void check(Path file, Path input) {
        Path folder = file.toAbsolutePath().resolveSibling("");
        if (Files.isDirectory(file)) {
            throw new UsageException("cannot write " + file + ": it is a directory");
        } else if (!Files.isDirectory(folder)) {
            throw new UsageException("cannot write " + file + ": its directory does not exist");
        } else if (!Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new UsageException("cannot write " + file + ": permission denied");
        } else if (isSame(file, input)) {
            throw new UsageException("cannot write " + file + ": it is the input");
        }
    }

    private static boolean isSame(Path file, Path input) {
        try {
            return Files.isSameFile(file, input);
        } catch (IOException oneIsMissing) {
            return false;
        }
    }

    boolean colour() {
        return file == null && console.colour();
    }

    void write(Content content) throws Failure {
        try {
            if (file == null) {
                stream(console.out(), content);
            } else if (Files.exists(file) && (!Files.isRegularFile(file) || file.startsWith("/dev"))) {
                try (OutputStream device = Files.newOutputStream(file, StandardOpenOption.APPEND)) {
                    stream(device, content);
                }
            } else {
                replace(Files.exists(file) ? file.toRealPath() : file, content);
            }
        } catch (IOException problem) {
            throw new Failure(file == null ? "the output" : file.toString(), problem);
        }
    }

    private static void replace(Path target, Content content) throws IOException {
        Path temporary = target.resolveSibling(".landfall-" + Long.toHexString(System.nanoTime()) + ".tmp");
        temporary.toFile().deleteOnExit(); // for Ctrl-C, which skips the clean-up below
        try {
            try (OutputStream out = Files.newOutputStream(temporary, StandardOpenOption.CREATE_NEW)) {
                if (Files.exists(target)) {
                    Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
                }
                stream(out, content);
            }
            Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    private static void stream(OutputStream out, Content content) throws IOException {
        Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8), BUFFER);
        content.writeTo(writer);
        writer.flush();
    }
}
