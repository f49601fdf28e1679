package org.landfall.output;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.landfall.Analysis;
import org.landfall.ExceptionType;
import org.landfall.Function;

/** Streams one JSON document, with the fields and forms that all commands share. */
public final class Json {
    private static final int SCHEMA = 1;

    /** Writes one element of a list, or the fields of an object. */
    public interface Body<T> {
        void write(T value) throws IOException;
    }

    private final JsonGenerator out;

    private Json(JsonGenerator out) {
        this.out = out;
    }

    /** Writes a whole document: the schema, the file, what {@code body} adds, the warnings, and the file's hash. */
    public static void document(Writer writer, Analysis analysis, Body<Json> body) throws IOException {
        // The hash comes last, so that another core can compute it while the rest is written.
        CompletableFuture<String> sha256 = CompletableFuture.supplyAsync(analysis::sha256);
        bare(writer, json -> {
            json.number("schema", SCHEMA);
            json.string("file", analysis.file().toString());
            json.string("architecture", analysis.architecture());
            json.address("imageBase", analysis.imageBase());
            body.write(json);
            json.strings("warnings", analysis.warnings());
            json.string("sha256", sha256.join());
        });
    }

    /** Writes one object on one line. */
    public static void bare(Writer writer, Body<Json> body) throws IOException {
        JsonGenerator generator = JsonFactory.builder()
                .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
                .build()
                .createGenerator(writer);
        generator.writeStartObject();
        body.write(new Json(generator));
        generator.writeEndObject();
        generator.close();
        writer.write('\n');
    }

    public void string(String field, String value) throws IOException {
        out.writeStringField(field, value);
    }

    public void number(String field, long value) throws IOException {
        out.writeNumberField(field, value);
    }

    /** Rounded to one decimal place. */
    public void decimal(String field, double value) throws IOException {
        out.writeNumberField(field, BigDecimal.valueOf(value).setScale(1, RoundingMode.HALF_UP));
    }

    public void bool(String field, boolean value) throws IOException {
        out.writeBooleanField(field, value);
    }

    /** A field that is present only when it is true. */
    public void flag(String field, boolean value) throws IOException {
        if (value) {
            bool(field, true);
        }
    }

    public void address(String field, long address) throws IOException {
        string(field, Words.hex(address));
    }

    public void object(String field, Body<Json> body) throws IOException {
        out.writeObjectFieldStart(field);
        body.write(this);
        out.writeEndObject();
    }

    /** A list of objects, whose fields {@code body} writes. */
    public <T> void objects(String field, Iterable<T> values, Body<T> body) throws IOException {
        list(field, values, value -> {
            out.writeStartObject();
            body.write(value);
            out.writeEndObject();
        });
    }

    /** A list whose elements {@code body} writes, with {@link #element} and its kin. */
    public <T> void list(String field, Iterable<T> values, Body<T> body) throws IOException {
        out.writeArrayFieldStart(field);
        for (T value : values) {
            body.write(value);
        }
        out.writeEndArray();
    }

    public void strings(String field, List<String> values) throws IOException {
        list(field, values, out::writeString);
    }

    /** An element that is a position in another list. */
    public void index(int position) throws IOException {
        out.writeNumber(position);
    }

    public void element(long address) throws IOException {
        out.writeString(Words.hex(address));
    }

    public void element(long[] addresses) throws IOException {
        out.writeStartArray();
        for (long address : addresses) {
            element(address);
        }
        out.writeEndArray();
    }

    public void element(List<String> strings) throws IOException {
        out.writeArray(strings.toArray(new String[0]), 0, strings.size());
    }

    /** The fields {@code entry}, and {@code name} and {@code demangled} where there are such. */
    public void function(Function function) throws IOException {
        address("entry", function.entry());
        String symbol = function.symbol().orElse(null);
        if (symbol != null) {
            string("name", symbol);
            String demangled = function.name();
            if (!demangled.equals(symbol)) {
                string("demangled", demangled);
            }
        }
    }

    /** The fields {@code type} and {@code name}. */
    public void type(ExceptionType type) throws IOException {
        string("type", type.mangled());
        string("name", type.name());
    }
}
