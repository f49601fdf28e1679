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
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.landfall.AddressRange;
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
    private final boolean forDisplay;

    private Json(JsonGenerator out, boolean forDisplay) {
        this.out = out;
        this.forDisplay = forDisplay;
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
        new Json(generator, false).braces(body);
        generator.close();
        writer.write('\n');
    }

    /** Writes one object whose strings will be shown, so characters that hide or reorder text are spelled out. */
    public static void forDisplay(JsonGenerator generator, Body<Json> body) throws IOException {
        new Json(generator, true).braces(body);
    }

    private void braces(Body<Json> body) throws IOException {
        out.writeStartObject();
        body.write(this);
        out.writeEndObject();
    }

    private void text(String value) throws IOException {
        out.writeString(forDisplay ? Escapes.forTerminal(value) : value);
    }

    public void string(String field, String value) throws IOException {
        out.writeFieldName(field);
        text(value);
    }

    /** Like every overload for an optional value, this leaves the field out if there is none. */
    public void string(String field, Optional<String> value) throws IOException {
        if (value.isPresent()) {
            string(field, value.get());
        }
    }

    /** A constant, as {@link Words#of} spells it. */
    public void word(String field, Enum<?> constant) throws IOException {
        out.writeStringField(field, Words.of(constant));
    }

    public void number(String field, long value) throws IOException {
        out.writeNumberField(field, value);
    }

    public void number(String field, OptionalInt value) throws IOException {
        if (value.isPresent()) {
            number(field, value.getAsInt());
        }
    }

    public void numbers(String field, int[] values) throws IOException {
        out.writeFieldName(field);
        out.writeArray(values, 0, values.length);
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

    /** As a string, since JavaScript's numbers have 53 bits. */
    public void address(String field, long address) throws IOException {
        out.writeStringField(field, Words.hex(address));
    }

    public void address(String field, OptionalLong address) throws IOException {
        if (address.isPresent()) {
            address(field, address.getAsLong());
        }
    }

    public void addresses(String field, long[] addresses) throws IOException {
        out.writeFieldName(field);
        element(addresses);
    }

    public void object(String field, Body<Json> body) throws IOException {
        out.writeFieldName(field);
        braces(body);
    }

    /** A list of objects, whose fields {@code body} writes. */
    public <T> void objects(String field, Iterable<T> values, Body<T> body) throws IOException {
        list(field, values, value -> {
            out.writeStartObject();
            body.write(value);
            out.writeEndObject();
        });
    }

    /** A list whose elements {@code body} writes, with {@link #element}. */
    public <T> void list(String field, Iterable<T> values, Body<T> body) throws IOException {
        out.writeArrayFieldStart(field);
        for (T value : values) {
            body.write(value);
        }
        out.writeEndArray();
    }

    public void strings(String field, List<String> values) throws IOException {
        list(field, values, this::text);
    }

    public void element(long[] addresses) throws IOException {
        out.writeStartArray();
        for (long address : addresses) {
            out.writeString(Words.hex(address));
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

    /** The fields {@code unresolved} and {@code doubts}, if the function has any. */
    public void doubts(Function function) throws IOException {
        if (function.isUnresolved()) {
            bool("unresolved", true);
            strings("doubts", function.doubts());
        }
    }

    /** The field {@code file}, unless {@code function} is in the analysed binary. */
    public void file(Function function, Analysis analysis) throws IOException {
        if (!function.file().equals(analysis.file())) {
            string("file", function.file().toString());
        }
    }

    /** The fields {@code start} and {@code end}. */
    public void range(AddressRange range) throws IOException {
        address("start", range.start());
        address("end", range.end());
    }

    public void mangledNames(String field, List<ExceptionType> types) throws IOException {
        list(field, types, type -> text(type.mangled()));
    }

    /** The fields {@code type} and {@code name}. */
    public void type(ExceptionType type) throws IOException {
        string("type", type.mangled());
        string("name", type.name());
    }
}
