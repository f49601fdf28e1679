package org.landfall.cli;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.Confidence;
import org.landfall.ExceptionType;
import org.landfall.Function;
import org.landfall.ThrowSite;
import org.landfall.output.Text;
import org.landfall.output.flows.Throws;
import org.landfall.output.flows.ThrowsDot;
import org.landfall.output.flows.ThrowsJson;
import org.landfall.output.flows.ThrowsOverview;
import org.landfall.output.flows.ThrowsText;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "throws",
        header = "Where each exception can go.",
        description =
                "Lists the file's own throws and rethrows: for each type, what catches it or why nothing does, and a shortest call"
                        + " path. Text shows what is certain or likely; JSON has every landing. Formats: text, json, dot.",
        footer = {
            "  landfall throws ./server",
            "  landfall throws ./server --type std::out_of_range --external",
            "  landfall throws ./server --site 0x1286 --format json"
        })
final class ThrowsCommand extends AnalysisCommand {
    @Option(
            names = "--site",
            paramLabel = "ADDR",
            description = "What can come out of the call instruction around ADDR. May be repeated.")
    private List<String> addresses = new ArrayList<>();

    @Option(names = "--type", paramLabel = "T", description = "Only this type, mangled or not.")
    private @Nullable String type;

    @Option(
            names = "--external",
            description =
                    "Also list the calls of imports that throw, such as operator new, and with --libraries the throws in libraries.")
    private boolean external;

    @Option(
            names = "--all",
            description = "In text, list each site with every type and ending, also those that are only possible.")
    private boolean all;

    @Mixin
    private TierOption tier = new TierOption();

    @Mixin
    private FunctionOption function = new FunctionOption();

    @Override
    List<Format> formats() {
        return List.of(Format.TEXT, Format.JSON, Format.DOT);
    }

    @Override
    void write(Analysis analysis, Sink sink) throws IOException {
        boolean isOverview = sink.format() == Format.TEXT && !all && addresses.isEmpty();
        Confidence least = tier.orElse(isOverview && analysis.isTraced() ? Confidence.LIKELY : Confidence.BOUNDED);
        Throws chosen = choose(analysis, external, least);
        if (sink.format() == Format.JSON) {
            ThrowsJson.write(sink.out(), analysis, chosen);
        } else if (sink.format() == Format.DOT) {
            ThrowsDot.write(sink.out(), analysis, chosen);
        } else {
            if (isOverview) {
                ThrowsOverview.write(sink.text(), chosen);
            } else {
                ThrowsText.write(sink.text(), chosen, all);
            }
            if (chosen.sites().isEmpty()
                    && !choose(analysis, true, least).sites().isEmpty()) {
                sink.text().line(Text.Style.FAINT, "Some calls into libraries throw; --external lists them.");
            }
        }
    }

    private Throws choose(Analysis analysis, boolean withExternal, Confidence least) {
        List<ThrowSite> sites = addresses.isEmpty() ? listed(analysis, withExternal) : named(analysis);
        if (function.isGiven()) {
            Set<Function> functions = new HashSet<>(function.select(analysis));
            sites.removeIf(site -> !functions.contains(site.function()));
        }
        Throws chosen = new Throws(sites, wantedTypes(), least);
        if (type != null && addresses.isEmpty()) {
            sites.removeIf(site -> chosen.flows(site).isEmpty());
        }
        return chosen;
    }

    private static List<ThrowSite> listed(Analysis analysis, boolean withExternal) {
        List<ThrowSite> sites = new ArrayList<>(analysis.throwSites());
        if (withExternal) {
            sites.addAll(analysis.externalThrowSites());
            sites.sort(Comparator.comparingLong(ThrowSite::address));
            sites.addAll(analysis.libraryThrowSites());
        }
        return sites;
    }

    private List<ThrowSite> named(Analysis analysis) {
        List<ThrowSite> sites = new ArrayList<>();
        Set<Long> seen = new HashSet<>();
        for (String text : addresses) {
            long address = Addresses.parse(text)
                    .orElseThrow(() -> new UsageException("--site " + text + ": not a hexadecimal address"));
            List<ThrowSite> calls = analysis.callsAround(address);
            if (calls.isEmpty()) {
                throw new UsageException("--site " + text + ": no call instruction is there");
            } else if (seen.add(calls.get(0).address())) {
                sites.addAll(calls);
            }
        }
        return sites;
    }

    private Predicate<ExceptionType> wantedTypes() {
        if (type == null) {
            return each -> true;
        }
        String wanted = comparable(type);
        Map<ExceptionType, Boolean> resolved = new HashMap<>();
        return each -> resolved.computeIfAbsent(
                each,
                key -> key.mangled().equals(wanted) || comparable(key.name()).equals(wanted));
    }

    /** People write {@code const char *} where the demangler writes {@code char const*}. */
    private static String comparable(String name) {
        String constAfter = name.strip().replaceFirst("^const\\s+([^*]+)(\\*.*)$", "$1 const$2");
        return constAfter.replace(" ", "");
    }
}
