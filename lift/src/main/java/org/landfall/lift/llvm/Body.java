package org.landfall.lift.llvm;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.landfall.support.Hex;

/** The blocks of one LLVM function while it is written, and what it needs from the rest of the module. */
public final class Body {
    /** A finished function. {@code assembly} has the mnemonics of inline assembly, and {@code refusals} the reasons. */
    public record Written(
            String text, Set<String> globals, SortedMap<Long, String> assembly, SortedMap<Long, String> refusals) {}

    private final Set<String> globals = new TreeSet<>();
    private final SortedMap<Long, String> assembly = new TreeMap<>();
    private final SortedMap<Long, String> refusals = new TreeMap<>();
    private final List<BasicBlock> blocks = new ArrayList<>();
    private int names;

    public String newName() {
        return "%v" + names++;
    }

    public BasicBlock newBlock(String label) {
        BasicBlock block = new BasicBlock(this, label);
        blocks.add(block);
        return block;
    }

    /** A block with no counterpart in the original, labelled {@code prefix} and a unique number. */
    public BasicBlock newHelper(String prefix) {
        return newBlock(prefix + "." + blocks.size());
    }

    /** Adds a declaration or a constant to the module. Equal ones from different functions are written once. */
    public void declare(String global) {
        globals.add(global);
    }

    public void noteInlineAssembly(long site, String mnemonic) {
        assembly.put(site, mnemonic);
    }

    /** Makes {@code block} end the program with a message, because the instruction at {@code site} is not lifted. */
    public void refuse(BasicBlock block, long site, String reason) {
        refusals.put(site, reason);
        String name = "@landfall.why." + Long.toHexString(site) + "." + Integer.toHexString(reason.hashCode());
        globals.add(LlvmText.string(name, Hex.of(site) + " was not lifted: " + reason));
        block.add("call void @landfall.stop(ptr " + name + ")");
    }

    /** The function's definition, where {@code heading} is all between {@code define} and the brace. */
    public String definition(String heading) {
        StringBuilder out = new StringBuilder("define " + heading + " {\n");
        blocks.forEach(block -> block.appendTo(out));
        return out.append("}\n").toString();
    }

    public Written written(String text) {
        return new Written(text, globals, assembly, refusals);
    }
}
