package org.landfall;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.SourceFrame;

/**
 * A position in the source. In inlined code, it is the first of a chain that leads out to the function that is called.
 */
public final class SourceLocation {
    /** Innermost first; this location is the first. */
    private final List<SourceFrame> frames;

    private SourceLocation(List<SourceFrame> frames) {
        this.frames = frames;
    }

    static Optional<SourceLocation> of(List<SourceFrame> frames) {
        return frames.isEmpty() ? Optional.empty() : Optional.of(new SourceLocation(List.copyOf(frames)));
    }

    /** The path that the compiler recorded. It need not exist, or be a valid path here. */
    public String file() {
        return frames.get(0).file();
    }

    /** From 1, or 0 for code that belongs to no line. */
    public int line() {
        return frames.get(0).line();
    }

    /** From 1, or 0 if it is not known. */
    public int column() {
        return frames.get(0).column();
    }

    /** The demangled name of the source function, without parameters; empty if it is not known. */
    public String function() {
        return Names.withoutParameters(frames.get(0).function());
    }

    /** The call that {@link #function} was inlined at, if it was. */
    public Optional<SourceLocation> inlinedAt() {
        return of(frames.subList(1, frames.size()));
    }

    /** This location, then each call that it was inlined at. */
    public List<SourceLocation> frames() {
        return View.list(frames.size(), index -> new SourceLocation(frames.subList(index, frames.size())));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SourceLocation location && frames.equals(location.frames);
    }

    @Override
    public int hashCode() {
        return frames.hashCode();
    }

    /** Such as {@code /src/main.c:12}. */
    @Override
    public String toString() {
        return file() + ":" + line();
    }
}
