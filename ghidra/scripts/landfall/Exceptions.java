package landfall;

import com.google.gson.JsonObject;
import ghidra.program.model.address.Address;
import ghidra.program.model.listing.CodeUnit;
import ghidra.program.model.symbol.RefType;
import java.util.List;

/** Links throws to their pads, and says in comments what is thrown and what each pad does. */
final class Exceptions {
    private final Result result;
    private final Edits edits;

    Exceptions(Result result, Edits edits) {
        this.result = result;
        this.edits = edits;
    }

    /** One element of {@code throws}. The references are not flow, which the decompiler would take for calls. */
    void applyThrow(JsonObject site) {
        if (!result.isOwn(site)) {
            return;
        }
        Address from = result.address(site, "site");
        String verb = Result.text(site, "kind").equals("rethrow") ? "rethrows " : "throws ";
        for (JsonObject flow : Result.list(site, "flows")) {
            edits.comment(from, CodeUnit.EOL_COMMENT, verb + type(flow) + fate(flow));
            for (JsonObject landing : Result.list(flow, "landings")) {
                if (result.isOwn(landing)) {
                    land(from, flow, landing);
                }
            }
        }
    }

    private void land(Address from, JsonObject flow, JsonObject landing) {
        Address pad = result.address(landing, "pad");
        edits.reference(from, pad, RefType.DATA);
        if (Result.text(landing, "action").equals("catch")) {
            edits.comment(pad, CodeUnit.PRE_COMMENT, "receives " + type(flow) + selector(landing) + tier(landing, "confidence"));
        }
    }

    private static String fate(JsonObject flow) {
        boolean terminates = !flow.getAsJsonArray("terminatesAt").isEmpty() || flow.has("terminatesInLibraries");
        return (Result.flag(flow, "uncaught") ? "; may be uncaught" + tier(flow, "uncaughtConfidence") : "")
                + (terminates ? "; may terminate" + tier(flow, "terminatesConfidence") : "")
                + (Result.flag(flow, "mayLeaveFile") ? "; may leave the file" : "")
                + (Result.flag(flow, "unresolved") ? "; landings may be missing" : "");
    }

    /** One function of {@code handlers}. */
    void applyHandlers(JsonObject function) {
        for (JsonObject range : Result.list(function, "ranges")) {
            for (JsonObject clause : Result.list(range, "clauses")) {
                String text =
                        clause(clause) + selector(clause) + (Result.flag(clause, "terminates") ? "; terminates" : "");
                edits.comment(result.address(range, "pad"), CodeUnit.PRE_COMMENT, text);
            }
        }
    }

    private static String clause(JsonObject clause) {
        List<String> allowed =
                Result.list(clause, "allowed").stream().map(Exceptions::type).toList();
        return switch (Result.text(clause, "kind")) {
            case "catch" -> "catch (" + type(clause) + ")";
            case "catch-all" -> "catch (...)";
            case "specification" -> "throw(" + String.join(", ", allowed) + ")";
            default -> Result.text(clause, "kind");
        };
    }

    /** Nothing for what is certain, and for a result that has no tiers. */
    private static String tier(JsonObject holder, String field) {
        String tier = Result.text(holder, field);
        return tier.isEmpty() || tier.equals("certain") ? "" : " (" + tier + ")";
    }

    private static String selector(JsonObject holder) {
        return ", selector " + Result.text(holder, "selector");
    }

    private static String type(JsonObject holder) {
        return Result.text(holder, "type").equals("*") ? "an unknown type" : Result.text(holder, "name");
    }
}
