package org.landfall.output.classes;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import org.landfall.Analysis;
import org.landfall.RecoveredClass;
import org.landfall.output.Json;

/** The recovered classes as JSON. */
public record ClassesJson(Json json) {
    public static void write(Writer out, Analysis analysis, List<RecoveredClass> classes) throws IOException {
        Json.document(out, analysis, json -> json.objects("classes", classes, new ClassesJson(json)::entry));
    }

    private void entry(RecoveredClass each) throws IOException {
        json.string("name", each.name());
        json.string("type", each.type());
        json.strings("bases", each.bases().stream().map(RecoveredClass::type).toList());
        json.address("hierarchy", each.hierarchy());
        json.addresses("vtables", each.vtables());
        json.objects("methods", each.methods(), method -> {
            json.address("entry", method.function().entry());
            json.word("kind", method.kind());
            json.number("slot", method.slot());
        });
    }
}
