package org.landfall.cli.scan;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import org.landfall.output.Json;

/** The result for one file, ready to be written without a further allocation. */
record Line(Status status, byte[] bytes) {
    static final String VERSION_FIELD = "landfallScan";
    static final int VERSION = 1;

    static Line of(Candidate file, Status status, Json.Body<Json> details) throws IOException {
        String sha256 = file.sha256();
        StringWriter text = new StringWriter();
        Json.bare(text, json -> {
            json.number(VERSION_FIELD, VERSION);
            json.string("file", file.path.toString());
            json.word("status", status);
            json.string("uri", file.uri);
            json.number("size", file.size);
            json.number("modified", file.modified);
            if (sha256 != null) {
                json.string("sha256", sha256);
            }
            details.write(json);
        });
        return new Line(status, text.toString().getBytes(StandardCharsets.UTF_8));
    }

    static Line failure(Candidate file, Status status, String reason) throws IOException {
        return of(file, status, json -> json.string("reason", reason));
    }
}
