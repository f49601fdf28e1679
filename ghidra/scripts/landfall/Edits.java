package landfall;

import ghidra.program.model.address.Address;
import ghidra.program.model.listing.CodeUnit;
import ghidra.program.model.listing.Program;
import ghidra.program.model.symbol.RefType;
import ghidra.program.model.symbol.Reference;
import ghidra.program.model.symbol.ReferenceManager;
import ghidra.program.model.symbol.SourceType;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Adds the references and comments that are missing, and counts every change. */
final class Edits {
    private static final String PREFIX = "[landfall] ";

    final Program program;
    private final Map<String, Integer> counts = new TreeMap<>();
    private int conflicts;

    Edits(Program program) {
        this.program = program;
    }

    void count(String change) {
        counts.merge(change, 1, Integer::sum);
    }

    /** Something was left out because data or another instruction is in its place. */
    void conflict() {
        conflicts++;
    }

    /** Ghidra keeps one reference for each operand and target, so one that is there is not replaced. */
    void reference(Address from, Address to, RefType type) {
        ReferenceManager references = program.getReferenceManager();
        for (Reference present : references.getReferencesFrom(from)) {
            boolean serves = present.getReferenceType().isFlow() || present.isMnemonicReference();
            if (serves && present.getToAddress().equals(to)) {
                return;
            }
        }
        references.addMemoryReference(from, to, type, SourceType.IMPORTED, CodeUnit.MNEMONIC);
        count("references");
    }

    /** Adds a line to the comment of this kind, and keeps the lines that it has. */
    void comment(Address address, int kind, String text) {
        // A name from the binary must not start a line of its own, or one of Ghidra's {@...} annotations.
        String line = PREFIX + text.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?").replace("{@", "{ @");
        String present = program.getListing().getComment(kind, address);
        if (present == null || present.lines().noneMatch(line::equals)) {
            program.getListing().setComment(address, kind, present == null ? line : present + "\n" + line);
            count("comments");
        }
    }

    String summary() {
        String changes = counts.entrySet().stream()
                .map(count -> count.getKey() + ": " + count.getValue())
                .collect(Collectors.joining(", "));
        String leftOut = conflicts == 0 ? "" : "; left out because the listing has something else there: " + conflicts;
        return (counts.isEmpty() ? "nothing to change" : changes) + leftOut;
    }
}
