package org.landfall.isa.arm64;

import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.isSet;
import static org.landfall.isa.fixed.Words.low;
import static org.landfall.isa.fixed.Words.signedField;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Decoded;
import org.landfall.isa.fixed.Syntax;
import org.landfall.support.Hex;

/** Assembly text, spelled as GNU objdump does. */
final class Text {
    static final Syntax SYNTAX =
            new Syntax(Text.class, Text::operand, ".inst", "general.txt", "memory.txt", "vector.txt");

    private Text() {}

    private static @Nullable String operand(String name, int word, Decoded outline) {
        int rotation = field(word, 21, 16);
        int top = field(word, 15, 10);
        return switch (name) {
            case "target" -> Hex.of(outline.target);
            case "reference" -> Hex.of(outline.reference);
            case "ifNisM" -> when(field(word, 9, 5) == field(word, 20, 16));
            case "mask" -> ImmediateOperations.bitMask(word) == 0 ? null : Hex.of(ImmediateOperations.bitMask(word));
            case "ifOnlyMask" -> when(field(word, 4, 0) == Registers.SP || !isWide(word));
            case "wide" -> Hex.of(ImmediateOperations.wideValue(word));
            case "scale" -> Integer.toString(Transfers.scale(word));
            case "offset" -> Transfers.offset(word) == 0 ? "" : ", #" + Transfers.offset(word);
            case "pairOffset" -> Integer.toString(signedField(word, 21, 15) << Transfers.pairScale(word));
            case "list" -> list(field(word, 4, 0), Clobbers.structureRegisters(word), arrangement(word));
            case "table" -> list(field(word, 9, 5), field(word, 14, 13) + 1, "16b");
            case "listBytes" -> Integer.toString(Clobbers.structureBytes(word));
            case "byteMask" -> Hex.of(byteMask(word));
            case "float" -> floatingPoint(field(word, 20, 13));
            case "vectorFloat" -> floatingPoint(vectorImmediate(word));
            case "leftShift" -> Integer.toString(field(word, 22, 16) - Integer.highestOneBit(field(word, 22, 16)));
            case "rightShift" -> Integer.toString(2 * Integer.highestOneBit(field(word, 22, 16)) - field(word, 22, 16));
            case "fractionBits" -> Integer.toString(64 - field(word, 15, 10));
            case "ifLeftShift" -> when(top + 1 == rotation);
            case "ifInserts" -> when(top < rotation);
            case "position" -> Integer.toString(Operands.width(word) - rotation);
            case "extracted" -> Integer.toString(top - rotation + 1);
            default -> throw new IllegalArgumentException(name);
        };
    }

    private static @Nullable String when(boolean applies) {
        return applies ? "" : null;
    }

    /** Whether movz or movn can also produce the mask. The {@code mov} alias then stands for those, not for orr. */
    private static boolean isWide(int word) {
        long mask = ImmediateOperations.bitMask(word);
        long inverse = ~mask & low(Operands.width(word));
        for (int position = 0; position < Long.SIZE; position += 16) {
            long others = ~(0xffffL << position);
            if ((mask & others) == 0 || (inverse & others) == 0) {
                return true;
            }
        }
        return false;
    }

    private static String arrangement(int word) {
        int size = field(word, 11, 10);
        if (isSet(word, 24) && field(word, 15, 14) != 3) {
            return List.of("b", "h", isSet(word, 10) ? "d" : "s").get(field(word, 15, 14));
        }
        return ((isSet(word, 30) ? 16 : 8) >> size) + "bhsd".substring(size, size + 1);
    }

    private static String list(int first, int count, String arrangement) {
        List<String> names = new ArrayList<>();
        for (int index = 0; index < count; index++) {
            names.add("v" + (first + index) % 32 + "." + arrangement);
        }
        boolean range = count > 2 && first + count <= 32;
        return "{" + (range ? names.get(0) + "-" + names.get(count - 1) : String.join(", ", names)) + "}";
    }

    private static int vectorImmediate(int word) {
        return field(word, 18, 16) << 5 | field(word, 9, 5);
    }

    private static long byteMask(int word) {
        long mask = 0;
        for (int index = 0; index < Long.BYTES; index++) {
            mask |= isSet(vectorImmediate(word), index) ? 0xffL << (8 * index) : 0;
        }
        return mask;
    }

    /** Eight bits hold a sign, three bits of exponent and four of fraction. */
    private static String floatingPoint(int bits) {
        double magnitude = Math.scalb(1 + field(bits, 3, 0) / 16.0, (field(bits, 6, 4) ^ 4) - 3);
        return String.format(Locale.ROOT, "%.18e", isSet(bits, 7) ? -magnitude : magnitude);
    }
}
