package org.landfall.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/** One run of the {@code audit} command. */
record AuditRun(int status, String out, String err) {
    /** Of the binary alone, which is quicker. */
    static AuditRun of(Object... words) {
        return withDebugInfo(
                Stream.concat(Stream.of("--no-debug-info"), Stream.of(words)).toArray());
    }

    static AuditRun withDebugInfo(Object... words) {
        return byDefault(
                Stream.concat(Stream.of("--no-libraries"), Stream.of(words)).toArray());
    }

    static AuditRun byDefault(Object... words) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        String[] arguments = Stream.concat(Stream.of("audit"), Stream.of(words))
                .map(String::valueOf)
                .toArray(String[]::new);
        int status =
                Main.run(new Console(out, new PrintStream(err, true, StandardCharsets.UTF_8), false, false), arguments);
        return new AuditRun(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    JsonNode json() {
        try {
            return new ObjectMapper().readTree(out);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    List<JsonNode> findings() {
        return json().get("findings").valueStream().toList();
    }
}
