package org.landfall.output.summary;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.landfall.lift.Lifting;
import org.landfall.output.Words;

/** What {@code lift} says about its work. */
public final class LiftText {
    private static final int MAX_MNEMONICS = 5;

    private LiftText() {}

    public static List<String> refusals(Lifting lifting) {
        return lifting.refusals().entrySet().stream()
                .map(entry -> Words.hex(entry.getKey()) + " was not lifted: " + entry.getValue())
                .toList();
    }

    public static String summary(Lifting lifting) {
        int assembly = lifting.inlineAssembly().size();
        return String.format(
                Locale.ROOT,
                "lifted %,d functions and %,d instructions; %,d as inline assembly (%.2f%%%s), %,d refused",
                lifting.functionCount(),
                lifting.instructionCount(),
                assembly,
                100.0 * assembly / Math.max(1, lifting.instructionCount()),
                commonest(lifting),
                lifting.refusals().size());
    }

    private static String commonest(Lifting lifting) {
        Map<String, Integer> counts = new TreeMap<>();
        lifting.inlineAssembly().values().forEach(mnemonic -> counts.merge(mnemonic, 1, Integer::sum));
        String list = counts.entrySet().stream()
                .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
                .limit(MAX_MNEMONICS)
                .map(entry -> entry.getKey() + " " + entry.getValue())
                .collect(Collectors.joining(", "));
        return list.isEmpty() ? "" : ": " + list + (counts.size() > MAX_MNEMONICS ? ", ..." : "");
    }
}
