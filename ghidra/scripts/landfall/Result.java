package landfall;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import ghidra.app.util.opinion.ElfLoader;
import ghidra.program.model.address.Address;
import ghidra.program.model.listing.Program;
import java.io.File;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** One JSON document that is known to describe the program, and the way from its addresses to the program's. */
final class Result {
    private static final String SCHEMA = "1";

    private final JsonObject document;
    private final Address base;
    private final long linkedBase;

    private Result(JsonObject document, Program program) {
        this.document = document;
        base = program.getImageBase();
        // For a prelinked file, Ghidra's idea of the base is not the lowest segment.
        Long recorded = ElfLoader.getElfOriginalImageBase(program);
        linkedBase = recorded == null ? number(text(document, "imageBase")) : recorded;
    }

    static Result read(File file, Program program) throws RefusedException {
        JsonObject document = parse(file);
        String sha256 = text(document, "sha256");
        if (!document.has("schema") || sha256.isEmpty()) {
            throw new RefusedException(file, "not the JSON of landfall cfg, throws or handlers");
        } else if (!text(document, "schema").equals(SCHEMA)) {
            throw new RefusedException(file, "written by a later Landfall; use the script of that release");
        } else if (!sha256.equalsIgnoreCase(program.getExecutableSHA256())) {
            throw new RefusedException(
                    file,
                    "made from another file: its SHA-256 is " + sha256 + ", and that of " + program.getName() + " is "
                            + program.getExecutableSHA256());
        }
        Result result = new Result(document, program);
        if (!result.isGraph() && !result.isHandlers() && !document.has("throws")) {
            throw new RefusedException(file, "holds nothing to apply; give the JSON of cfg, throws or handlers");
        }
        return result;
    }

    private static JsonObject parse(File file) throws RefusedException {
        try (Reader in = Files.newBufferedReader(file.toPath())) {
            return JsonParser.parseReader(in).getAsJsonObject();
        } catch (IOException problem) {
            throw new RefusedException(file, file.exists() ? "cannot be read" : "no such file");
        } catch (JsonParseException | IllegalStateException malformed) {
            throw new RefusedException(file, "not a whole JSON document in UTF-8; write it with landfall -o FILE.json");
        }
    }

    boolean isGraph() {
        return document.has("targetSets");
    }

    boolean isHandlers() {
        return document.has("functions") && list("functions").stream().allMatch(function -> function.has("ranges"));
    }

    List<JsonObject> list(String field) {
        return list(document, field);
    }

    List<Address> targetSet(int index) {
        List<Address> targets = new ArrayList<>();
        for (JsonElement each : document.getAsJsonArray("targetSets").get(index).getAsJsonArray()) {
            targets.add(address(each.getAsString()));
        }
        return targets;
    }

    /** Whether the addresses in {@code object} are the program's, not those of a library that it loads. */
    boolean isOwn(JsonObject object) {
        return !object.has("file") || object.get("file").equals(document.get("file"));
    }

    Address address(JsonObject object, String field) {
        return address(text(object, field));
    }

    private Address address(String linked) {
        return base.addWrap(number(linked) - linkedBase);
    }

    private static long number(String hex) {
        return Long.parseUnsignedLong(hex.substring("0x".length()), 16);
    }

    /** Empty if the field is missing. */
    static List<JsonObject> list(JsonObject object, String field) {
        List<JsonObject> elements = new ArrayList<>();
        if (object.has(field)) {
            object.getAsJsonArray(field).forEach(element -> elements.add(element.getAsJsonObject()));
        }
        return elements;
    }

    /** Empty if the field is missing. */
    static String text(JsonObject object, String field) {
        JsonElement value = object.get(field);
        return value != null && value.isJsonPrimitive() ? value.getAsString() : "";
    }

    static boolean flag(JsonObject object, String field) {
        return text(object, field).equals("true");
    }
}
