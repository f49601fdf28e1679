package org.landfall.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.locks.LockSupport;

/**
 * A temporary file that atomically replaces its target once it is complete, and is removed in every other case. On
 * Ctrl-C the shutdown hook runs while the writer goes on, so both hold one lock.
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

    /** Creates the file, with the permissions of the one that it will replace. */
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

    /** Blocks until the JVM halts after its shutdown hooks. Going on would report the user's Ctrl-C as a failure. */
    private static void awaitHalt() {
        while (true) {
            LockSupport.park();
        }
    }
}
