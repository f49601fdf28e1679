package org.landfall.output.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.util.Base64;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.landfall.output.Json;

/**
 * The report's data: JSON objects, deflated and in Base64, which the page unpacks when a view needs them. {@code
 * model.d.ts} describes each.
 */
record ReportChunks(Writer out) {
    private static final int COMPRESSION_LEVEL = 5;

    private static final JsonFactory FACTORY = new JsonFactory();

    void write(String name, Json.Body<Json> body) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(COMPRESSION_LEVEL);
        try (JsonGenerator json = FACTORY.createGenerator(new DeflaterOutputStream(packed, deflater, 1 << 16))) {
            Json.forDisplay(json, body);
        } finally {
            deflater.end();
        }
        out.write("<script type=\"application/octet-stream\" id=\"chunk-" + name + "\">");
        out.write(Base64.getEncoder().encodeToString(packed.toByteArray()));
        out.write("</script>\n");
    }
}
