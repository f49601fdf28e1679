package org.landfall.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.LockSupport;

/**
 * A hidden file that takes its target's place once it is complete, and is removed in every other case. On Ctrl-C the
 * JVM runs its shutdown hooks while the writer goes on, so the two take turns under one lock.
 */
final class PendingFile implements AutoCloseable {
    private final Path target;
    private final Path temporary;
    private final Thread hook = new Thread(this::abandon);
    private boolean abandoned;

    PendingFile(Path target) {
        this.target = target;
        temporary = target.resolveSibling(".landfall-" + Long.toHexString(System.nanoTime()) + ".tmp");
        try {
            Runtime.getRuntime().addShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            awaitHalt();
        }
    }

    /** Creates the file, as private as the one that it will replace. */
    synchronized OutputStream open() throws IOException {
        stopIfAbandoned();
        OutputStream out = Files.newOutputStream(temporary, StandardOpenOption.CREATE_NEW);
        try {
            if (Files.exists(target)) {
                Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
            }
            return out;
        } catch (IOException problem) {
            out.close();
            throw problem;
        }
    }

    synchronized void commit() throws IOException {
        stopIfAbandoned();
        Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    }

    @Override
    public void close() {
        abandon();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            awaitHalt();
        }
    }

    private synchronized void abandon() {
        abandoned = true;
        temporary.toFile().delete();
    }

    private void stopIfAbandoned() {
        if (abandoned) {
            awaitHalt();
        }
    }

    /** The JVM halts when its hooks end. Going on would only report a failure that the user asked for. */
    private static void awaitHalt() {
        while (true) {
            LockSupport.park();
        }
    }
}
