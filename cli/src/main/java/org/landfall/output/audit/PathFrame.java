package org.landfall.output.audit;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.landfall.Call;
import org.landfall.Finding;
import org.landfall.Function;
import org.landfall.SourceLocation;

/** One function on a finding's path. A call in inlined code has several. */
public record PathFrame(Call call, String name, Optional<SourceLocation> source, Owner owner) {
    private static final Pattern SYSTEM_FILE = Pattern.compile(
            "^/usr/(local/)?(include|lib\\w*)/|^/usr/[^/]+-linux-\\w+/include/|/include/c\\+\\+/|/lib/(gcc|clang)/|/libstdc\\+\\+-v3/");

    /** What a compiler adds to a name, and what names a lambda, which no two compilers do alike. */
    private static final Pattern UNSTABLE = Pattern.compile(
            "\\[abi:\\w+]|<\\.\\.\\.>|\\(anonymous namespace\\)::| ?\\[clone .*|\\.\\w.*|(\\(.*)?::(\\{lambda|\\$_|'lambda).*");

    public enum Owner {
        USER,
        SYSTEM_HEADER,
        LIBRARY
    }

    /** From the throw upwards; never empty. */
    public static List<PathFrame> of(Finding finding) {
        return finding.path().stream().flatMap(PathFrame::of).toList();
    }

    private static Stream<PathFrame> of(Call call) {
        Function function = call.function();
        Owner unplaced = function.library().isPresent()
                ? Owner.LIBRARY
                : call.isInStandardLibrary() ? Owner.SYSTEM_HEADER : Owner.USER;
        List<SourceLocation> places = call.source().map(SourceLocation::frames).orElse(List.of());
        if (places.isEmpty()) {
            return Stream.of(new PathFrame(call, AuditWords.name(function), Optional.empty(), unplaced));
        }
        return places.stream().map(place -> {
            boolean hasSymbol = place.inlinedAt().isEmpty() && function.symbol().isPresent();
            String name = hasSymbol || place.function().isEmpty() ? function.shortName() : place.function();
            return new PathFrame(call, AuditWords.shortened(name), Optional.of(place), ownerOf(place, function));
        });
    }

    /** A distribution builds its libraries under a relative path. */
    private static Owner ownerOf(SourceLocation place, Function function) {
        boolean isSystem =
                SYSTEM_FILE.matcher(SourceRoot.normalised(place.file())).find();
        if (function.library().isPresent() && (isSystem || !place.file().startsWith("/"))) {
            return Owner.LIBRARY;
        }
        return isSystem ? Owner.SYSTEM_HEADER : Owner.USER;
    }

    /** The innermost frame in the user's own code, else the outermost of all. */
    public static PathFrame firstOwn(List<PathFrame> frames) {
        return frames.stream().filter(PathFrame::isOwn).findFirst().orElse(frames.get(frames.size() - 1));
    }

    /** The user's frame that is nearest to where the program ends. In inlined code, that is the innermost. */
    public static PathFrame lastOwn(List<PathFrame> frames) {
        Call last = frames.stream()
                .filter(PathFrame::isOwn)
                .reduce((inner, outer) -> outer)
                .orElse(frames.get(frames.size() - 1))
                .call;
        return firstOwn(frames.stream().filter(frame -> frame.call.equals(last)).toList());
    }

    public boolean isOwn() {
        return owner == Owner.USER;
    }

    /** The name as any build would give it, or empty if it has none. */
    public String stableName() {
        boolean isNamed = source.map(place -> !place.function().isEmpty()).orElse(false)
                || call.function().symbol().isPresent();
        String stable = isNamed ? stable(name) : "";
        return stable.equals("operator()") || stable.equals("_FUN") || stable.equals("__invoke") ? "" : stable;
    }

    public static String stable(String name) {
        return UNSTABLE.matcher(AuditWords.withoutArguments(name)).replaceAll("");
    }
}
