package org.landfall.output.audit;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.landfall.Analysis;
import org.landfall.Finding;
import org.landfall.Finding.Severity;
import org.landfall.Function;
import org.landfall.UnreachedHandler;
import org.landfall.output.Text;
import org.landfall.output.Text.Style;
import org.landfall.output.Words;

/** An audit for a person: one entry for each thing to fix, the surest first, on about two screens. */
public record AuditText(Text text, Analysis analysis, AuditReport report) {
    private static final int MAX_WITH_PATHS = 6;
    private static final int MAX_WITHOUT_PATHS = 14;
    private static final int MAX_OTHER_TYPES = 3;
    private static final int MAX_STALE = 5;
    private static final int MAX_LIBRARIES = 8;

    /** Warnings that are only possible are counted, unless they {@code matter} to the exit code. */
    public static void write(Text text, Analysis analysis, AuditReport report, boolean matter) throws IOException {
        AuditText writer = new AuditText(text, analysis, report);
        List<CommonCause> causes = report.causes(false);
        writer.causes(causes.stream()
                .filter(cause -> matter || report.inFull() || !AuditWords.isPossible(cause.leader()))
                .toList());
        if (report.inFull()) {
            writer.handlers(report.audit().unreachedHandlers());
        }
        writer.stale(report.stale());
        writer.totals(causes);
        writer.coverage();
    }

    private void causes(List<CommonCause> causes) throws IOException {
        int detailed = shown(causes.size(), MAX_WITH_PATHS);
        for (CommonCause cause : causes.subList(0, detailed)) {
            headline(cause);
            details(cause);
        }
        List<CommonCause> rest = causes.subList(detailed, causes.size());
        int listed = shown(rest.size(), MAX_WITHOUT_PATHS);
        for (CommonCause cause : rest.subList(0, listed)) {
            headline(cause);
        }
        more(rest.size() - listed);
        if (!rest.isEmpty()) {
            text.endLine();
        }
    }

    /** It starts as a compiler's message does, so that an editor can jump there. */
    private void headline(CommonCause cause) throws IOException {
        Finding leader = cause.leader();
        PathFrame place = cause.place();
        text.add(Style.STRONG, place.source().map(report.root()::placeOf).orElse(place.name()) + ": ");
        text.add(leader.severity() == Severity.ERROR ? Style.BAD : Style.CAUTION, Words.of(leader.severity()) + ": ");
        text.add(Style.STRONG, AuditWords.headline(leader));
        text.line(
                Style.FAINT,
                leader.fold()
                        .map(AuditWords::fold)
                        .or(() -> doubtAbout(leader))
                        .map(why -> " (" + why + ")")
                        .orElse(""));
    }

    /** That a path's calls are exact does not make it certain that a run takes it. */
    private static Optional<String> doubtAbout(Finding finding) {
        return switch (finding.confidence()) {
            case LIKELY -> Optional.of("likely");
            case BOUNDED -> Optional.of("possible");
            default -> Optional.empty();
        };
    }

    private void details(CommonCause cause) throws IOException {
        PathText paths = new PathText(text, report.root(), report.inFull());
        for (Finding finding : report.inFull() ? cause.findings() : List.of(cause.leader())) {
            text.add("  thrown: ").line(Style.TYPE, AuditWords.thrown(finding));
            paths.write(finding);
        }
        List<String> others = new ArrayList<>();
        if (cause.throwCount() > 1) {
            List<String> types = cause.otherTypes();
            String named = types.stream()
                    .limit(MAX_OTHER_TYPES)
                    .collect(Collectors.joining(", ", " (", types.size() > MAX_OTHER_TYPES ? ", ...)" : ")"));
            others.add(Words.count(cause.throwCount() - 1, "more throw") + (types.isEmpty() ? "" : named));
        }
        if (cause.endCount() > 1) {
            others.add(Words.count(cause.endCount() - 1, "more function") + " where it ends");
        }
        if (!others.isEmpty() && !report.inFull()) {
            text.line(Style.FAINT, "  likewise: " + String.join(", ", others));
        }
        text.add("  fix: ").line(Style.PLAIN, Advice.of(cause.leader()));
        text.endLine();
    }

    private void handlers(List<UnreachedHandler> handlers) throws IOException {
        if (!handlers.isEmpty()) {
            text.line(
                    Style.STRONG, "For information, nothing reaches " + Words.count(handlers.size(), "handler") + ":");
            for (UnreachedHandler handler : handlers) {
                text.add("  " + AuditWords.handler(handler)).line(Style.FAINT, ", pad " + Words.hex(handler.pad()));
            }
            text.endLine();
        }
    }

    private void stale(List<String> entries) throws IOException {
        if (!entries.isEmpty()) {
            text.line(Style.CAUTION, "These lines of the baseline are stale, and accept nothing:");
            int shown = shown(entries.size(), MAX_STALE);
            for (String entry : entries.subList(0, shown)) {
                text.line(Style.PLAIN, "  " + entry);
            }
            more(entries.size() - shown);
            text.endLine();
        }
    }

    private int shown(int count, int limit) {
        return report.inFull() ? count : Words.shown(count, limit);
    }

    private void more(int hidden) throws IOException {
        if (hidden > 0) {
            text.line(Style.FAINT, "  and " + Words.number(hidden) + " more");
        }
    }

    private void totals(List<CommonCause> causes) throws IOException {
        long errors = causes.stream()
                .filter(cause -> cause.leader().severity() == Severity.ERROR)
                .count();
        long warnings = causes.stream()
                .filter(cause -> cause.leader().severity() == Severity.WARNING)
                .count();
        long notes = report.count(Severity.NOTE);
        text.add(errors == 0 ? Style.GOOD : Style.BAD, Words.count(errors, "error"));
        text.add(", " + Words.count(warnings, "warning") + ", " + Words.count(notes, "note"));
        if (report.verdict().isPresent()) {
            text.add("; the baseline accepts " + Words.count(report.accepted().size(), "finding"));
        }
        text.line(Style.FAINT, report.inFull() || notes + warnings + errors == 0 ? "" : " (--all lists everything)");
        for (Map.Entry<Finding.Fold, Long> fold : report.notes().entrySet()) {
            text.line(Style.FAINT, "  " + Words.count(fold.getValue(), "note") + ": " + AuditWords.fold(fold.getKey()));
        }
    }

    private void coverage() throws IOException {
        List<String> read = analysis.libraries().stream()
                .map(file -> String.valueOf(file.getFileName()))
                .toList();
        int shown = shown(read.size(), MAX_LIBRARIES);
        if (!read.isEmpty()) {
            String rest = shown == read.size() ? "" : " and " + (read.size() - shown) + " more";
            text.line(Style.FAINT, "Libraries read: " + String.join(", ", read.subList(0, shown)) + rest);
        }
        if (!analysis.missingLibraries().isEmpty()) {
            text.line(
                    Style.CAUTION,
                    "Findings may be missing: could not read " + String.join(", ", analysis.missingLibraries()));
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
