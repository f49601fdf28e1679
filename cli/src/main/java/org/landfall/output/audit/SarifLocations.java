package org.landfall.output.audit;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.Function;
import org.landfall.SourceLocation;
import org.landfall.output.Json;
import org.landfall.output.Words;

/** Writes SARIF's locations. A source file under the root is named from there, which is how a pull request finds it. */
record SarifLocations(Json json, SourceRoot root) {
    static final String BASE = "%SRCROOT%";

    void write(PathFrame frame) throws IOException {
        write(frame.call().function(), frame.call().address(), frame.source(), frame.name());
    }

    void write(Function function, long address, Optional<SourceLocation> source, String name) throws IOException {
        String file = root.nameOf(source.map(SourceLocation::file)
                .orElse(function.file().toAbsolutePath().toString()));
        json.object("physicalLocation", physical -> {
            physical.object("artifactLocation", artifact -> artifact(file));
            // GitHub wants a line even for a file that has none.
            physical.object(
                    "region",
                    region -> region.number(
                            "startLine",
                            Math.max(1, source.map(SourceLocation::line).orElse(1))));
            physical.object("address", place -> {
                // The schema has no room for the upper half of the address space.
                place.number("absoluteAddress", Math.max(-1, address));
                place.string("kind", "instruction");
                place.string("name", Words.hex(address));
            });
        });
        json.objects("logicalLocations", List.of(function), each -> {
            json.string("name", name);
            json.string("fullyQualifiedName", each.name());
            json.string("decoratedName", each.symbol().orElse(each.name()));
            json.string("kind", "function");
        });
    }

    private void artifact(String file) throws IOException {
        json.string("uri", uri(file));
        if (!file.startsWith("/")) {
            json.string("uriBaseId", BASE);
        }
    }

    static String uri(String file) {
        String escaped = Stream.of(file.split("/", -1))
                .map(part -> URLEncoder.encode(part, StandardCharsets.UTF_8).replace("+", "%20"))
                .collect(Collectors.joining("/"));
        return file.startsWith("/") ? "file://" + escaped : escaped;
    }
}
