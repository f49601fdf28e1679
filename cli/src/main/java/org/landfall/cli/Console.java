package org.landfall.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.landfall.output.Escapes;

/** Standard output and standard error, and whether to use colour and a progress line on them. */
public record Console(OutputStream out, PrintStream err, boolean colour, boolean showsProgress) {
    private static final String ERASE_LINE = "\r\u001b[K";

    /** The launcher says which streams are terminals, since Java 17 cannot test each one on its own. */
    static Console ofProcess() {
        boolean capable = !"dumb".equals(System.getenv("TERM"));
        boolean plain = !System.getenv().getOrDefault("NO_COLOR", "").isEmpty();
        return new Console(
                new FileOutputStream(FileDescriptor.out),
                new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8),
                capable && !plain && Boolean.getBoolean("landfall.terminal.out"),
                capable && Boolean.getBoolean("landfall.terminal.err"));
    }

    /** Ctrl-C would leave the line of progress in front of the shell's prompt. */
    void eraseProgressAtExit() {
        if (showsProgress) {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> progress("")));
        }
    }

    /** Replaces the line of progress, if one is shown; an empty {@code stage} removes it. */
    void progress(String stage) {
        if (showsProgress) {
            err.print(ERASE_LINE + Escapes.forTerminal(stage));
            err.flush();
        }
    }

    /** One line on standard error. */
    void message(String text) {
        progress("");
        err.println("landfall: " + Escapes.forTerminal(text));
    }
}
