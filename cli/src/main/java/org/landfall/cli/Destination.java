package org.landfall.cli;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.output.Words;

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
            super("cannot write " + place + ": " + reason(cause), cause);
        }

        /** The message of a file system's exception names the temporary file, which means nothing to the user. */
        private static String reason(IOException cause) {
            return cause instanceof NoSuchFileException ? "its directory no longer exists" : Words.reason(cause);
        }

        /** Whether the cause is EPIPE: the reader, such as {@code head}, has closed the pipe, which is no error. */
        boolean isClosedPipe() {
            String message = String.valueOf(getMessage());
            return message.endsWith("Broken pipe")
                    || translatedClosedPipe().filter(message::endsWith).isPresent();
        }

        /** Java gives no errno, only the C library's localised message. Provokes an EPIPE to learn that message. */
        private static Optional<String> translatedClosedPipe() {
            try (Pipe.SinkChannel sink = pipeWithoutReader()) {
                sink.write(ByteBuffer.allocate(1));
                return Optional.empty();
            } catch (IOException closed) {
                return Optional.ofNullable(closed.getMessage());
            }
        }

        private static Pipe.SinkChannel pipeWithoutReader() throws IOException {
            Pipe pipe = Pipe.open();
            pipe.source().close();
            return pipe.sink();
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

    static void check(Path file, Path input) {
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
            } else if (isStream(file)) {
                try (OutputStream device = Files.newOutputStream(file, StandardOpenOption.APPEND)) {
                    stream(device, content);
                }
            } else {
                replace(Files.exists(file) ? file.toRealPath() : file, content);
            }
        } catch (IOException problem) {
            throw failure(problem);
        } catch (UncheckedIOException problem) {
            throw failure(Objects.requireNonNull(problem.getCause()));
        }
    }

    private Failure failure(IOException problem) {
        return new Failure(file == null ? "the output" : file.toString(), problem);
    }

    /** Whether to append in place: a device, a pipe, or an open descriptor, whose owner would miss a new file. */
    private static boolean isStream(Path file) {
        boolean descriptor = file.toString().matches("/dev/std(out|err)|/(dev|proc/[^/]+)/fd/\\d+");
        return Files.exists(file) && (descriptor || !Files.isRegularFile(file));
    }

    private static void replace(Path target, Content content) throws IOException {
        try (PendingFile pending = new PendingFile(target)) {
            try (OutputStream out = pending.open()) {
                stream(out, content);
            }
            pending.commit();
        }
    }

    private static void stream(OutputStream out, Content content) throws IOException {
        Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8), BUFFER);
        content.writeTo(writer);
        writer.flush();
    }
}
