package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.landfall.testing.Tools.Result;

/** Runs the command line in this process, as if its output were piped. */
final class Cli {
    private Cli() {}

    static Result run(Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(out, new PrintStream(err, true, StandardCharsets.UTF_8), false, false);
        int status = Main.run(console, Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
        return new Result(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    /** The output of a command that must succeed without a warning. */
    static String output(Object... arguments) {
        Result result = run(arguments);
        assertThat(result.err()).isEmpty();
        assertThat(result.status()).isZero();
        return result.out();
    }

    /** Parses the whole document, and gives the plain values of every field with this name, lists flattened. */
    static List<String> values(String json, String field) {
        List<String> values = new ArrayList<>();
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            String current = "";
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                current = token == JsonToken.FIELD_NAME ? parser.currentName() : current;
                if (token.isScalarValue() && current.equals(field)) {
                    values.add(parser.getText());
                }
            }
        } catch (IOException malformed) {
            throw new UncheckedIOException(malformed);
        }
        return values;
    }
}
