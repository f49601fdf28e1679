package org.landfall.output.flows;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.List;
import org.landfall.Confidence;
import org.landfall.ExceptionType;
import org.landfall.Flow;
import org.landfall.Names;
import org.landfall.ThrowSite;
import org.landfall.output.Sources;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** For each throw: its type, what catches it or why nothing does, and a shortest path there. */
public record ThrowsText(Text text, Confidence least, boolean inFull) {
    private static final int MAX_FLOWS = 3;

    /** Unless {@code inFull}, shows only the first types of a site and the nearest endings of a flow. */
    public static void write(Text text, Throws chosen, boolean inFull) throws IOException {
        ThrowsText writer = new ThrowsText(text, chosen.least(), inFull);
        for (ThrowSite site : chosen.sites()) {
            writer.site(site, chosen.flows(site));
            text.endLine();
        }
        int count = chosen.sites().size();
        text.line(Style.FAINT, count == 0 ? "No throw sites." : Words.count(count, "site"));
    }

    private void site(ThrowSite site, List<Flow> flows) throws IOException {
        heading(text, site, flows.size() == 1 ? Words.type(flows.get(0).type()) : "");
        if (flows.isEmpty() && site.isReachable()) {
            text.line(Style.FAINT, "  no exception comes out of it");
        }
        int shown = inFull ? flows.size() : Words.shown(flows.size(), MAX_FLOWS);
        for (Flow flow : flows.subList(0, shown)) {
            if (flows.size() > 1) {
                text.add("  ").line(Style.TYPE, Words.type(flow.type()));
            }
            new EndingsText(text, flows.size() > 1 ? "    " : "  ").write(flow, EndingsText.of(flow, least, inFull));
        }
        if (shown < flows.size()) {
            List<ExceptionType> rest =
                    flows.stream().skip(shown).map(Flow::type).toList();
            text.line(Style.FAINT, "  also " + Words.types(rest, MAX_FLOWS) + " (see --all or --type)");
        }
    }

    /** The site, and what it throws unless {@code types} is empty. */
    static void heading(Text text, ThrowSite site, String types) throws IOException {
        text.add(Style.STRONG, hex(site.address()))
                .add(" in ")
                .add(Style.STRONG, Words.nameWithLibrary(site.function()));
        text.add(": " + verb(site) + (types.isEmpty() ? "" : " ")).add(Style.TYPE, types);
        text.line(Style.FAINT, site.isReachable() ? "" : " (in a handler that nothing reaches)");
        Sources.write(text, "  ", site.source());
    }

    private static String verb(ThrowSite site) {
        String callee = site.importName().map(Names::withoutParameters).orElse("call");
        return switch (site.kind()) {
            case THROW -> "throws";
            case RETHROW -> "rethrows";
            case EXTERNAL, CALL -> site.flows().isEmpty() ? callee : callee + " throws";
        };
    }
}
