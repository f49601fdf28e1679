package org.landfall.image;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The libraries of a program in load order, and how references bind to the definitions in them. */
public record Libraries(List<Image> images, Binding binding) {
    /** For a file that is analysed alone: every import stays unknown. */
    public static final Libraries NONE = new Libraries(List.of(), symbol -> null);

    /**
     * An address in a {@code file}: 0 for the program, then 1 for its first library, and so on.
     *
     * @param isResolver whether the function there only chooses the real one, as that of an IFUNC does
     */
    public record Definition(int file, long address, boolean isResolver) {}

    public interface Binding {
        /** What the loader binds a reference to {@code symbol} to, or null if no file defines it. */
        @Nullable
        Definition resolve(Symbol symbol);
    }
}
