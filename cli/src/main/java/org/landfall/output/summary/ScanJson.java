package org.landfall.output.summary;

import java.io.IOException;
import org.landfall.Analysis;
import org.landfall.Audit;
import org.landfall.Summary;
import org.landfall.output.Json;
import org.landfall.output.Words;
import org.landfall.output.audit.AuditJson;
import org.landfall.output.audit.AuditReport;
import org.landfall.output.cfg.CfgJson;

/** What a scan says about a file that it analysed. */
public final class ScanJson {
    private ScanJson() {}

    public static void fields(Json json, Analysis analysis, boolean withNotes) throws IOException {
        json.string("architecture", analysis.architecture());
        json.string("kind", analysis.fileKind());
        Summary summary = analysis.summary();
        json.object("summary", inner -> {
            for (Summary.Count count : Summary.Count.values()) {
                inner.number(fieldName(count), summary.get(count));
            }
        });
        AuditJson.fields(json, analysis, new AuditReport(Audit.of(analysis), withNotes));
        CfgJson.limits(json, analysis);
        json.strings("warnings", analysis.warnings());
    }

    /** {@code JUMP_TABLES} becomes {@code jumpTables}. */
    private static String fieldName(Summary.Count count) {
        StringBuilder name = new StringBuilder(Words.of(count));
        for (int dash = name.indexOf("-"); dash >= 0; dash = name.indexOf("-")) {
            name.deleteCharAt(dash).setCharAt(dash, Character.toUpperCase(name.charAt(dash)));
        }
        return name.toString();
    }
}
