package org.landfall.exceptions.paths;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;

/**
 * One way for an exception to end, with a shortest way there.
 *
 * @param path the sites from the throw up to the one where it ends, or to the one in the outermost frame
 * @param exact whether every call on the path is surely real
 * @param arm the clause that takes it, if one does
 * @param root for an exception that runs off the stack, why the outermost frame has no caller
 */
public record EndingPath(
        Kind kind,
        List<Site> path,
        boolean exact,
        PersonalityResult.@Nullable Arm arm,
        @Nullable Root root) {
    public enum Kind {
        CAUGHT,
        /** A frame ends the program: it is {@code noexcept}, has a specification, or is running a cleanup. */
        TERMINATED,
        UNCAUGHT
    }

    public Site last() {
        return path.get(path.size() - 1);
    }
}
