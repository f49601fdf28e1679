package org.landfall.output.flows;

import static org.landfall.output.Words.hex;

import java.io.IOException;
import java.util.List;
import java.util.StringJoiner;
import org.landfall.Call;
import org.landfall.Ending;
import org.landfall.ExceptionType;
import org.landfall.Flow;
import org.landfall.Names;
import org.landfall.ThrowSite;
import org.landfall.output.Sources;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** For each throw: its type, what catches it or why nothing does, and a shortest path there. */
public record ThrowsText(Text text, boolean inFull) {
    private static final int MAX_FLOWS = 3;
    private static final int MAX_HANDLERS = 3;
    private static final int MAX_TERMINATIONS = 1;
    private static final int VERDICT_WIDTH = 12;

    /** Unless {@code inFull}, shows only the first types of a site and the nearest endings of a flow. */
    public static void write(Text text, Throws chosen, boolean inFull) throws IOException {
        ThrowsText writer = new ThrowsText(text, inFull);
        for (ThrowSite site : chosen.sites()) {
            writer.site(site, chosen.flows(site));
            text.endLine();
        }
        int count = chosen.sites().size();
        text.line(Style.FAINT, count == 0 ? "No throw sites." : Words.count(count, "site"));
    }

    private void site(ThrowSite site, List<Flow> flows) throws IOException {
        text.add(Style.STRONG, hex(site.address()))
                .add(" in ")
                .add(Style.STRONG, Words.nameWithLibrary(site.function()));
        text.add(": " + verb(site));
        if (flows.size() == 1) {
            text.add(" ").add(Style.TYPE, Words.type(flows.get(0).type()));
        }
        text.line(Style.FAINT, site.isReachable() ? "" : " (in a handler that nothing reaches)");
        Sources.write(text, "  ", site.source());
        if (flows.isEmpty() && site.isReachable()) {
            text.line(Style.FAINT, "  no exception comes out of it");
        }
        int shown = inFull ? flows.size() : Words.shown(flows.size(), MAX_FLOWS);
        for (Flow flow : flows.subList(0, shown)) {
            if (flows.size() > 1) {
                text.add("  ").line(Style.TYPE, Words.type(flow.type()));
            }
            flow(flow, flows.size() > 1 ? "    " : "  ");
        }
        if (shown < flows.size()) {
            List<ExceptionType> rest =
                    flows.stream().skip(shown).map(Flow::type).toList();
            text.line(Style.FAINT, "  also " + Words.types(rest, MAX_FLOWS) + " (see --all or --type)");
        }
    }

    private static String verb(ThrowSite site) {
        String callee = site.importName().map(Names::withoutParameters).orElse("call");
        return switch (site.kind()) {
            case THROW -> "throws";
            case RETHROW -> "rethrows";
            case EXTERNAL, CALL -> site.flows().isEmpty() ? callee : callee + " throws";
        };
    }

    private void flow(Flow flow, String indent) throws IOException {
        if (flow.mayBeCaught()) {
            endings(flow, Ending.Kind.CAUGHT, MAX_HANDLERS, indent);
        }
        if (flow.mayTerminate()) {
            endings(flow, Ending.Kind.TERMINATED, MAX_TERMINATIONS, indent);
        }
        if (flow.mayBeUncaught()) {
            endings(flow, Ending.Kind.UNCAUGHT, MAX_TERMINATIONS, indent);
        }
        if (!flow.mayBeCaught() && !flow.mayTerminate() && !flow.mayBeUncaught()) {
            text.line(Style.FAINT, indent + "no handler takes it: it ends its thread, or its function never runs");
        }
        if (flow.dependsOnUnresolved()) {
            text.line(Style.CAUTION, indent + "may be incomplete: it may pass an unresolved function, which cfg lists");
        }
    }

    private void endings(Flow flow, Ending.Kind kind, int usualLimit, String indent) throws IOException {
        List<Ending> endings = flow.nearestEndings(kind, inFull ? Integer.MAX_VALUE : usualLimit + 1);
        int shown = inFull ? endings.size() : Math.min(usualLimit, endings.size());
        for (int index = 0; index < shown; index++) {
            ending(endings.get(index), indent, index == shown - 1 && shown < endings.size());
        }
    }

    private void ending(Ending ending, String indent, boolean hasMore) throws IOException {
        List<Call> path = ending.path();
        Call outermost = path.get(path.size() - 1);
        String function = Words.nameWithLibrary(outermost.function());
        text.add(indent);
        verdict(ending);
        if (ending.kind() == Ending.Kind.CAUGHT) {
            text.add("by " + Words.clause(ending.clause().orElseThrow()) + " in " + function);
            text.add(Style.FAINT, ", pad " + hex(ending.pad().orElseThrow()));
        } else {
            text.add(Words.cause(ending.cause(), function));
        }
        text.line(Style.FAINT, hasMore ? " (and further up)" : "");
        if (path.size() > 1) {
            Sources.write(text, indent + " ".repeat(VERDICT_WIDTH), outermost.source());
        }
        if (path.size() > 1 || !ending.isExact()) {
            text.line(Style.FAINT, indent + " ".repeat(VERDICT_WIDTH) + steps(ending));
        }
    }

    /** The call path on one line, from the outermost frame down to the throw. */
    private static String steps(Ending ending) {
        List<Call> path = ending.path();
        StringJoiner steps = new StringJoiner(" > ");
        for (int index = path.size() - 1; index >= 0; index--) {
            Call call = path.get(index);
            steps.add(Words.nameWithLibrary(call.function()) + (index == 0 ? "" : " (" + hex(call.address()) + ")"));
        }
        return steps + (ending.isExact() ? "" : ", if an indirect call or callback goes that way");
    }

    private void verdict(Ending ending) throws IOException {
        boolean escapes =
                ending.cause() == Ending.Cause.LEAVES_EXPORT || ending.cause() == Ending.Cause.LEAVES_CALLBACK;
        Style severity = ending.isExact() ? Style.BAD : Style.CAUTION;
        switch (ending.kind()) {
            case CAUGHT -> text.column(Style.GOOD, "caught", VERDICT_WIDTH);
            case TERMINATED -> text.column(severity, "terminates", VERDICT_WIDTH);
            case UNCAUGHT ->
                text.column(escapes ? Style.CAUTION : severity, escapes ? "escapes" : "uncaught", VERDICT_WIDTH);
        }
    }
}
