package org.landfall.isa.fixed;

import static org.landfall.isa.fixed.Words.low;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Decoded;

/**
 * A table-driven disassembler: the first row that matches a word gives its text.
 *
 * <p>A row is {@code PATTERN => TEMPLATE}. A pattern has bits from the highest down ({@code 0}, {@code 1}, or a dot for
 * either) and constraints such as {@code 9:5=31}. For templates see {@link Template}. A line {@code <name> = text}
 * defines an abbreviation for the lines after it.
 */
public final class Syntax {
    private static final Pattern DEFINITION = Pattern.compile("(<\\w+>) = (.*)");
    private static final Pattern ABBREVIATION = Pattern.compile("<\\w+>");

    /** Formats the operands that need more than printing a bit field. */
    public interface Computed {
        /** The text of an operand, or null if the row does not apply to this word. */
        @Nullable
        String text(String name, int word, Decoded outline);
    }

    private record Row(int mask, int bits, Template template) {}

    private final List<Row> rows = new ArrayList<>();
    private final Computed computed;
    private final String directive;

    /** The tables are resources beside {@code owner}. {@code directive} prints a word that matches no row. */
    public Syntax(Class<?> owner, Computed computed, String directive, String... tables) {
        this.computed = computed;
        this.directive = directive;
        Map<String, String> abbreviations = new HashMap<>();
        for (String table : tables) {
            read(owner, table).lines().forEach(line -> add(line, abbreviations));
        }
    }

    private static String read(Class<?> owner, String table) {
        try (InputStream in = Objects.requireNonNull(owner.getResourceAsStream(table), table)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void add(String line, Map<String, String> abbreviations) {
        Matcher definition = DEFINITION.matcher(line);
        if (definition.matches()) {
            abbreviations.put(definition.group(1), expand(definition.group(2), abbreviations));
        } else if (!line.isBlank() && !line.startsWith("#")) {
            String[] sides = expand(line, abbreviations).split(" => ", 2);
            rows.add(row(sides[0].trim(), new Template(sides[1])));
        }
    }

    private static String expand(String text, Map<String, String> abbreviations) {
        return ABBREVIATION
                .matcher(text)
                .replaceAll(name -> Objects.requireNonNull(abbreviations.get(name.group()), text));
    }

    private static Row row(String pattern, Template template) {
        int mask = 0;
        int bits = 0;
        int next = Integer.SIZE;
        for (String part : pattern.split(" +", -1)) {
            if (part.contains("=")) {
                String[] numbers = part.split("[:=]", -1);
                int lowest = Integer.parseInt(numbers[numbers.length - 2]);
                mask |= (int) low(Integer.parseInt(numbers[0]) - lowest + 1) << lowest;
                bits |= Integer.parseInt(numbers[numbers.length - 1]) << lowest;
            } else {
                for (int index = 0; index < part.length(); index++) {
                    next--;
                    mask |= part.charAt(index) == '.' ? 0 : 1 << next;
                    bits |= part.charAt(index) == '1' ? 1 << next : 0;
                }
            }
        }
        return new Row(mask, bits, template);
    }

    String format(int word, Decoded outline) {
        StringBuilder text = new StringBuilder();
        for (Row row : rows) {
            if ((word & row.mask) == row.bits) {
                if (row.template.append(text, word, name -> computed.text(name, word, outline))) {
                    return text.toString();
                }
                text.setLength(0);
            }
        }
        return directive + " 0x" + Integer.toHexString(word);
    }
}
