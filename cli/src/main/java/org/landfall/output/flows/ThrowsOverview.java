package org.landfall.output.flows;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.Call;
import org.landfall.Confidence;
import org.landfall.Ending;
import org.landfall.ExceptionType;
import org.landfall.Flow;
import org.landfall.Function;
import org.landfall.ThrowSite;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/**
 * The outcomes that one tier supports, the program's own types first. Sites that throw a type to the same endings are
 * one entry, and so are the types that one rethrow sends to the same endings.
 */
public final class ThrowsOverview {
    private static final int MAX_SITES = 4;
    private static final int MAX_TYPES = 3;
    /** A handler that cleans up and rethrows passes on most of the program's types; the first throw says more. */
    private static final int MAX_RETHROWS = 12;

    private record Outcome(Ending.Kind kind, Ending.Cause cause, Function function, Optional<String> clause) {}

    private record Key(List<ExceptionType> types, boolean isRethrow, Set<Outcome> outcomes) {}

    private record Entry(Key key, Flow flow, List<EndingsText.Shown> endings, List<ThrowSite> sites) {}

    private final Text text;
    private final Throws chosen;
    private final Map<Key, Entry> entries = new LinkedHashMap<>();
    private int hiddenSites;

    private ThrowsOverview(Text text, Throws chosen) {
        this.text = text;
        this.chosen = chosen;
    }

    public static void write(Text text, Throws chosen) throws IOException {
        ThrowsOverview overview = new ThrowsOverview(text, chosen);
        chosen.sites().forEach(overview::add);
        overview.write();
    }

    private void add(ThrowSite site) {
        Map<Set<Outcome>, Entry> byOutcome = new LinkedHashMap<>();
        boolean isRethrow = site.kind() == ThrowSite.Kind.RETHROW;
        for (Flow flow : chosen.flows(site)) {
            List<EndingsText.Shown> endings = EndingsText.of(flow, chosen.least(), false);
            Set<Outcome> outcomes = endings.stream()
                    .flatMap(shown -> shown.endings().stream())
                    .map(ThrowsOverview::outcome)
                    .collect(Collectors.toSet());
            if (!endings.isEmpty() || !(flow.mayBeCaught() || flow.mayTerminate() || flow.mayBeUncaught())) {
                byOutcome
                        .computeIfAbsent(
                                outcomes,
                                key -> new Entry(
                                        new Key(new ArrayList<>(), isRethrow, key), flow, endings, new ArrayList<>()))
                        .key()
                        .types()
                        .add(flow.type());
            }
        }
        byOutcome
                .values()
                .forEach(entry -> entries.computeIfAbsent(entry.key(), key -> entry)
                        .sites()
                        .add(site));
        hiddenSites += byOutcome.isEmpty() ? 1 : 0;
    }

    private static Outcome outcome(Ending ending) {
        Call last = ending.path().get(ending.path().size() - 1);
        return new Outcome(
                ending.kind(), ending.cause(), last.function(), ending.clause().map(Words::clause));
    }

    private static int rank(Entry entry) {
        boolean isOwn = entry.key().types().stream().anyMatch(type -> !type.isStandard() && !type.isUnknown());
        return (entry.key().isRethrow() ? 2 : 0) + (isOwn ? 0 : 1);
    }

    private void write() throws IOException {
        List<Entry> sorted = new ArrayList<>(entries.values());
        sorted.sort(Comparator.comparingInt(ThrowsOverview::rank));
        long throwing =
                sorted.stream().filter(entry -> !entry.key().isRethrow()).count();
        List<Entry> shown = sorted.subList(0, (int) Math.min(sorted.size(), throwing + MAX_RETHROWS));
        for (Entry entry : shown) {
            entry(entry);
        }
        long unlisted = chosen.sites().size()
                - hiddenSites
                - shown.stream()
                        .flatMap(entry -> entry.sites().stream())
                        .distinct()
                        .count();
        text.line(
                Style.FAINT,
                chosen.sites().isEmpty()
                        ? "No throw sites."
                        : Words.count(chosen.sites().size(), "site") + rest(unlisted, sorted.size() > shown.size()));
    }

    private String rest(long rethrows, boolean hasMoreOutcomes) {
        List<String> parts = new ArrayList<>();
        if (hiddenSites > 0) {
            parts.add(Words.count(hiddenSites, "site") + " with no " + Words.of(chosen.least()) + " outcome");
        }
        if (hasMoreOutcomes) {
            parts.add(rethrows > 0 ? Words.count(rethrows, "more rethrow") : "more outcomes of the rethrows");
        }
        long possible = chosen.least() == Confidence.BOUNDED
                ? 0
                : chosen.sites().stream().filter(this::hasFurtherKinds).count();
        if (possible > 0) {
            parts.add("endings that are only possible for " + Words.count(possible, "site"));
        }
        return parts.isEmpty() ? "" : "; --all adds " + String.join(", ", parts);
    }

    private boolean hasFurtherKinds(ThrowSite site) {
        return site.flows().stream()
                .filter(flow -> chosen.wanted().test(flow.type()))
                .anyMatch(flow -> Stream.of(Ending.Kind.values())
                        .flatMap(kind -> flow.confidenceOf(kind).stream())
                        .anyMatch(best -> !chosen.shows(best)));
    }

    private void entry(Entry entry) throws IOException {
        ThrowsText.heading(text, entry.sites().get(0), Words.types(entry.key().types(), MAX_TYPES));
        new EndingsText(text, "  ").write(entry.flow(), entry.endings());
        List<ThrowSite> others = entry.sites().subList(1, entry.sites().size());
        int shown = Words.shown(others.size(), MAX_SITES);
        if (shown > 0) {
            String places = others.stream()
                    .limit(shown)
                    .map(site -> hex(site.address()) + " in " + Words.nameWithLibrary(site.function()))
                    .collect(Collectors.joining(", "));
            text.line(
                    Style.PLAIN,
                    "  likewise    " + places
                            + (shown < others.size() ? " and " + Words.count(others.size() - shown, "more site") : ""));
        }
        text.endLine();
    }
}
