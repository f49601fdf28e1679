package org.landfall.support;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Opens the files that a user names, and says in one line why one cannot be opened. */
public final class InputFiles {
    private InputFiles() {}

    public static ByteBuffer map(Path path) throws BadFileException {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new BadFileException(path, Files.isDirectory(path) ? "is a directory" : "not a regular file");
        }
        try (FileChannel channel = FileChannel.open(path)) {
            if (channel.size() <= Integer.MAX_VALUE) {
                return channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size());
            }
        } catch (IOException failure) {
            throw unreadable(path, failure);
        }
        throw new BadFileException(path, "larger than the limit of 2 GiB");
    }

    public static BadFileException unreadable(Path path, IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return new BadFileException(path, "no such file");
        }
        boolean denied = failure instanceof AccessDeniedException;
        return new BadFileException(path, denied ? "permission denied" : "cannot be read: " + failure.getMessage());
    }
}
