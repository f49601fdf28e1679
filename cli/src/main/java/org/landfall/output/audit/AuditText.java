package org.landfall.output.audit;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.landfall.Analysis;
import org.landfall.Call;
import org.landfall.Finding;
import org.landfall.Finding.Severity;
import org.landfall.Function;
import org.landfall.UnreachedHandler;
import org.landfall.output.Sources;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** An audit for a person: findings grouped by cause, the certain ones first. */
public record AuditText(Text text, Analysis analysis, AuditReport report) {
    private static final int MAX_ERRORS_IN_GROUP = 10;
    private static final int MAX_WARNINGS_IN_GROUP = 3;
    private static final int MAX_ERROR_GROUPS = 25;
    private static final int MAX_WARNING_GROUPS = 10;
    private static final int CALLS_AT_EACH_END = 3;
    private static final int MAX_HANDLERS = 5;

    public static void write(Text text, Analysis analysis, AuditReport report) throws IOException {
        AuditText writer = new AuditText(text, analysis, report);
        for (Severity severity : Severity.values()) {
            writer.groups(severity);
        }
        writer.handlers(report.audit().unreachedHandlers());
        writer.totals();
    }

    private void groups(Severity severity) throws IOException {
        List<List<Finding>> groups = report.groups(severity);
        int shown = shown(groups.size(), severity == Severity.ERROR ? MAX_ERROR_GROUPS : MAX_WARNING_GROUPS);
        for (List<Finding> findings : groups.subList(0, shown)) {
            group(findings);
        }
        if (shown < groups.size()) {
            String hidden = Words.count(groups.size() - shown, "more group");
            text.line(Style.FAINT, "and " + hidden + " of " + Words.of(severity) + "s");
            text.endLine();
        }
    }

    private void group(List<Finding> findings) throws IOException {
        Finding leader = findings.get(0);
        boolean isError = leader.severity() == Severity.ERROR;
        text.add(isError ? Style.BAD : Style.CAUTION, Words.of(leader.severity()) + ": ");
        text.add(Style.STRONG, AuditWords.cause(leader));
        text.line(Style.FAINT, " (" + AuditWords.confidence(leader.confidence()) + ")");
        int shown = shown(findings.size(), isError ? MAX_ERRORS_IN_GROUP : MAX_WARNINGS_IN_GROUP);
        for (Finding finding : findings.subList(0, shown)) {
            text.add("  ").line(Style.TYPE, AuditWords.thrown(finding));
            path(finding.path());
        }
        more(findings.size() - shown);
        text.endLine();
    }

    /** From the outermost frame down to the throw. */
    private void path(List<Call> path) throws IOException {
        List<String> steps = new ArrayList<>();
        for (int index = path.size() - 1; index >= 0; index--) {
            steps.add(location(path.get(index)));
        }
        int omitted = steps.size() - 2 * CALLS_AT_EACH_END;
        if (!report.inFull() && omitted > 1) {
            steps.subList(CALLS_AT_EACH_END, CALLS_AT_EACH_END + omitted).clear();
            steps.add(CALLS_AT_EACH_END, "(" + omitted + " more calls)");
        }
        text.add("    ").add(String.join(" > ", steps)).endLine();
    }

    private String location(Call call) {
        Function function = call.function();
        String file =
                function.file().equals(analysis.file()) ? "" : function.file().getFileName() + " ";
        String source = call.source()
                .map(location -> ", " + Sources.withInlinedCalls(location))
                .orElse("");
        return AuditWords.name(function) + " (" + file + Words.hex(call.address()) + source + ")";
    }

    private void handlers(List<UnreachedHandler> handlers) throws IOException {
        if (handlers.isEmpty()) {
            return;
        }
        text.line(Style.STRONG, "For information, nothing reaches " + Words.count(handlers.size(), "handler") + ":");
        int shown = shown(handlers.size(), MAX_HANDLERS);
        for (UnreachedHandler handler : handlers.subList(0, shown)) {
            text.add("  " + AuditWords.handler(handler)).line(Style.FAINT, ", pad " + Words.hex(handler.pad()));
        }
        more(handlers.size() - shown);
        text.endLine();
    }

    private int shown(int count, int limit) {
        return report.inFull() ? count : Words.shown(count, limit);
    }

    private void more(int hidden) throws IOException {
        if (hidden > 0) {
            text.line(Style.FAINT, "  and " + Words.number(hidden) + " more");
        }
    }

    private void totals() throws IOException {
        long errors = report.count(Severity.ERROR);
        long warnings = report.count(Severity.WARNING);
        long notes = report.count(Severity.NOTE);
        text.add(errors == 0 ? Style.GOOD : Style.BAD, Words.count(errors, "error"));
        text.add(", " + Words.count(warnings, "warning") + ", " + Words.count(notes, "note"));
        if (report.hasBaseline()) {
            text.add("; the baseline accepts " + Words.count(report.accepted().size(), "finding"));
        }
        text.line(Style.FAINT, report.inFull() || notes + warnings + errors == 0 ? "" : " (--all lists everything)");
        for (Map.Entry<Finding.Fold, Long> fold : report.notes().entrySet()) {
            text.line(Style.FAINT, "  " + Words.count(fold.getValue(), "note") + ": " + AuditWords.fold(fold.getKey()));
        }
        long unresolved =
                analysis.functions().stream().filter(Function::isUnresolved).count();
        if (unresolved > 0) {
            text.line(
                    Style.CAUTION,
                    "Findings may be missing: cfg lists " + Words.count(unresolved, "unresolved function"));
        }
    }
}
