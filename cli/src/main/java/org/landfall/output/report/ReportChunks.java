package org.landfall.output.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.util.Base64;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.landfall.output.Escapes;
import org.landfall.output.Json;
import org.landfall.output.Words;

/**
 * The report's data: JSON objects, deflated and in Base64, which the page unpacks when a view needs them. {@code
 * model.d.ts} describes each.
 */
final class ReportChunks {
    private static final int COMPRESSION_LEVEL = 5;

    private final JsonFactory factory = new JsonFactory();
    private final Writer out;

    ReportChunks(Writer out) {
        this.out = out;
    }

    void write(String name, Json.Body<Fields> body) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        Deflater deflater = new Deflater(COMPRESSION_LEVEL);
        try (JsonGenerator json = factory.createGenerator(new DeflaterOutputStream(packed, deflater, 1 << 16))) {
            json.writeStartObject();
            body.write(new Fields(json));
            json.writeEndObject();
        } finally {
            deflater.end();
        }
        out.write("<script type=\"application/octet-stream\" id=\"chunk-" + name + "\">");
        out.write(Base64.getEncoder().encodeToString(packed.toByteArray()));
        out.write("</script>\n");
    }

    /** Writes the fields of a chunk. Characters that would hide or reorder the text around them are spelled out. */
    static final class Fields {
        private final JsonGenerator json;

        private Fields(JsonGenerator json) {
            this.json = json;
        }

        void text(String field, String value) throws IOException {
            json.writeStringField(field, Escapes.forTerminal(value));
        }

        void texts(String field, Iterable<String> values) throws IOException {
            json.writeArrayFieldStart(field);
            for (String value : values) {
                json.writeString(Escapes.forTerminal(value));
            }
            json.writeEndArray();
        }

        /** As a string, since JavaScript's numbers have 53 bits. */
        void address(String field, long address) throws IOException {
            json.writeStringField(field, Words.hex(address));
        }

        void number(String field, long value) throws IOException {
            json.writeNumberField(field, value);
        }

        void numbers(String field, int[] values) throws IOException {
            json.writeFieldName(field);
            json.writeArray(values, 0, values.length);
        }

        /** A field that is present only when it is true. */
        void flag(String field, boolean value) throws IOException {
            if (value) {
                json.writeBooleanField(field, true);
            }
        }

        void object(String field, Json.Body<Fields> body) throws IOException {
            json.writeObjectFieldStart(field);
            body.write(this);
            json.writeEndObject();
        }

        <T> void objects(String field, Iterable<T> values, Json.Body<T> body) throws IOException {
            json.writeArrayFieldStart(field);
            for (T value : values) {
                json.writeStartObject();
                body.write(value);
                json.writeEndObject();
            }
            json.writeEndArray();
        }
    }
}
