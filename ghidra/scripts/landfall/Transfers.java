package landfall;

import com.google.gson.JsonObject;
import ghidra.program.model.address.Address;
import ghidra.program.model.listing.CodeUnit;
import ghidra.program.model.listing.FlowOverride;
import ghidra.program.model.listing.Instruction;
import ghidra.program.model.symbol.RefType;
import java.util.ArrayList;
import java.util.List;

/** Marks where the last instruction of each block leads, where Ghidra cannot tell from the instruction itself. */
final class Transfers {
    /** References from every indirect call to a large shared set would bury the real callers of each function. */
    private static final int MAX_SET_REFERENCES = 32;

    private final Result result;
    private final Edits edits;

    Transfers(Result result, Edits edits) {
        this.result = result;
        this.edits = edits;
    }

    void apply(JsonObject block) {
        Instruction last = edits.program.getListing().getInstructionAt(result.address(block, "last"));
        if (last == null) {
            return;
        }
        List<JsonObject> edges = Result.list(block, "edges");
        boolean neverReturns = edges.stream().anyMatch(edge -> isKind(edge, "call"))
                && edges.stream().noneMatch(edge -> isKind(edge, "fallthrough"));
        if (neverReturns && last.hasFallthrough() && last.getFlowOverride() == FlowOverride.NONE) {
            last.setFlowOverride(FlowOverride.CALL_RETURN);
            edits.count("non-returning calls");
        }
        if (block.has("indirect")) {
            indirect(last, block.getAsJsonObject("indirect"), edges);
        }
        for (JsonObject edge : edges) {
            if (isKind(edge, "unwind")) {
                edits.reference(last.getAddress(), result.address(edge, "to"), RefType.DATA);
            }
        }
    }

    private void indirect(Instruction last, JsonObject indirect, List<JsonObject> edges) {
        boolean shared = indirect.has("targetSet");
        List<Address> targets =
                shared ? result.targetSet(indirect.get("targetSet").getAsInt()) : listed(edges);
        boolean isWide = shared && targets.size() > MAX_SET_REFERENCES && indirect.has("likelySet");
        List<Address> referenced = isWide ? result.targetSet(indirect.get("likelySet").getAsInt()) : targets;
        if (last.getFlowType().isComputed() && (!shared || referenced.size() <= MAX_SET_REFERENCES)) {
            RefType type = last.getFlowType().isCall() ? RefType.COMPUTED_CALL : RefType.COMPUTED_JUMP;
            referenced.forEach(target -> edits.reference(last.getAddress(), target, type));
        }
        String status = Result.text(indirect, "status");
        if (!status.equals("exact")) {
            String text = status + " (" + Result.text(indirect, "method") + "), targets in this file: ";
            edits.comment(last.getAddress(), CodeUnit.EOL_COMMENT, text + targets.size() + likely(indirect));
        }
    }

    private String likely(JsonObject indirect) {
        return indirect.has("likelySet") ? ", likely: " + result.targetSet(indirect.get("likelySet").getAsInt()).size() : "";
    }

    private List<Address> listed(List<JsonObject> edges) {
        List<Address> targets = new ArrayList<>();
        for (JsonObject edge : edges) {
            boolean transfers = isKind(edge, "jump") || isKind(edge, "call") || isKind(edge, "tailcall");
            if (transfers && edge.has("to") && !Result.flag(edge, "unreachable")) {
                targets.add(result.address(edge, "to"));
            }
        }
        return targets;
    }

    private static boolean isKind(JsonObject edge, String kind) {
        return Result.text(edge, "kind").equals(kind);
    }
}
