package org.landfall.isa.fixed;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The text of one row of a {@link Syntax}, with placeholders in braces.
 *
 * <ul>
 *   <li>{@code {u F}}, {@code {s F}} and {@code {x F}} are the field F as an unsigned, signed and hexadecimal number. A
 *       field joins ranges of bits and may be scaled and offset: {@code 31,23:19*4+1}.
 *   <li>{@code {F|a|b}} is the template that the field's value selects. A last choice of {@code *} repeats the one
 *       before it; any other value without a choice, or the choice {@code !}, rejects the row.
 *   <li>{@code {F#31|a|b}} is the first template if the field has that value, and otherwise the second.
 *   <li>{@code {name}} is a computed operand.
 *   <li>{@code {(}} and {@code {)}} are braces.
 * </ul>
 */
final class Template {
    /** The computed operands of one instruction. */
    interface Names {
        @Nullable
        String text(String name);
    }

    private interface Part {
        boolean append(StringBuilder text, int word, Names names);
    }

    private record Field(int[] bounds, int scale, int offset) {
        static Field parse(String source) {
            String[] sum = source.split("\\+", -1);
            String[] product = sum[0].split("\\*", -1);
            String[] ranges = product[0].split(",", -1);
            int[] bounds = new int[2 * ranges.length];
            for (int index = 0; index < ranges.length; index++) {
                String[] ends = ranges[index].split(":", -1);
                bounds[2 * index] = Integer.parseInt(ends[0]);
                bounds[2 * index + 1] = Integer.parseInt(ends[ends.length - 1]);
            }
            int scale = product.length > 1 ? Integer.parseInt(product[1]) : 1;
            return new Field(bounds, scale, sum.length > 1 ? Integer.parseInt(sum[1]) : 0);
        }

        int of(int word, boolean signed) {
            int value = signed && isSet(word, bounds[0]) ? -1 : 0;
            for (int index = 0; index < bounds.length; index += 2) {
                value = value << (bounds[index] - bounds[index + 1] + 1)
                        | field(word, bounds[index], bounds[index + 1]);
            }
            return value * scale + offset;
        }
    }

    private final List<Part> parts = new ArrayList<>();

    Template(String source) {
        int start = 0;
        for (int open = source.indexOf('{'); open >= 0; open = source.indexOf('{', start)) {
            parts.add(literal(source.substring(start, open)));
            int close = find(source, '}', open + 1);
            parts.add(hole(source.substring(open + 1, close)));
            start = close + 1;
        }
        parts.add(source.equals("!") ? (text, word, names) -> false : literal(source.substring(start)));
    }

    /** Returns whether the row applies. */
    boolean append(StringBuilder text, int word, Names names) {
        for (Part part : parts) {
            if (!part.append(text, word, names)) {
                return false;
            }
        }
        return true;
    }

    /** The index of the next {@code wanted} outside nested braces, or the length if there is none. */
    private static int find(String source, char wanted, int start) {
        int depth = 0;
        for (int index = start; index < source.length(); index++) {
            char next = source.charAt(index);
            if (next == wanted && depth == 0) {
                return index;
            } else if (next == '{' || next == '}') {
                depth += next == '{' ? 1 : -1;
            }
        }
        return source.length();
    }

    private static Part literal(String literal) {
        return (text, word, names) -> add(text, literal);
    }

    private static boolean add(StringBuilder text, @Nullable String more) {
        if (more != null) {
            text.append(more);
        }
        return more != null;
    }

    private static Part hole(String source) {
        if (source.equals("(") || source.equals(")")) {
            return literal(source.equals("(") ? "{" : "}");
        } else if (Character.isDigit(source.charAt(0))) {
            return choice(source);
        } else if (!source.contains(" ")) {
            return (text, word, names) -> add(text, names.text(source));
        }
        Field number = Field.parse(source.substring(2));
        boolean signed = source.startsWith("s");
        int radix = source.startsWith("x") ? 16 : 10;
        return (text, word, names) -> add(text, Integer.toString(number.of(word, signed), radix));
    }

    private static Part choice(String source) {
        int bar = source.indexOf('|');
        String[] head = source.substring(0, bar).split("#", -1);
        Field selector = Field.parse(head[0]);
        boolean repeats = source.endsWith("|*");
        List<Template> choices = new ArrayList<>();
        while (bar < source.length() - (repeats ? 2 : 0)) {
            int end = find(source, '|', bar + 1);
            choices.add(new Template(source.substring(bar + 1, end)));
            bar = end;
        }
        if (head.length > 1) {
            int special = Integer.parseInt(head[1]);
            return (text, word, names) ->
                    choices.get(selector.of(word, false) == special ? 0 : 1).append(text, word, names);
        }
        int limit = repeats ? choices.size() - 1 : Integer.MAX_VALUE;
        return (text, word, names) -> {
            int index = Math.min(selector.of(word, false), limit);
            return index < choices.size() && choices.get(index).append(text, word, names);
        };
    }
}
