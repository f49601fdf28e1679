package org.landfall.exceptions.paths;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;

/**
 * One way for an exception to end, with a shortest way there.
 *
 * @param path the sites from the throw up to the one where it ends, or to the one in the outermost frame
 * @param guesses the sites on the way that do not surely call the frame below them
 * @param tier the tier whose edges were searched
 * @param arm the clause that takes it, if one does
 * @param root for an exception that runs off the stack, why the outermost frame has no caller
 */
public record EndingPath(
        Kind kind,
        List<Site> path,
        Set<Site> guesses,
        Tier tier,
        PersonalityResult.@Nullable Arm arm,
        @Nullable Root root) {
    public enum Kind {
        CAUGHT,
        /** A frame ends the program: it is {@code noexcept}, has a specification, or is running a cleanup. */
        TERMINATED,
        UNCAUGHT
    }

    /** One handler or one terminating frame is one ending, however many of its calls lead there. */
    public record Place(Frame frame, int selector) {}

    public Place place() {
        return new Place(last().frame(), arm == null ? 0 : arm.selector());
    }

    public Site last() {
        return path.get(path.size() - 1);
    }
}
