package org.landfall.cli.baseline;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of a baseline, in whichever encoding an editor saved it, and its comments, which a JSON parser drops. */
final class BaselineText {
    /** What "ANSI" means in western Windows. Any other code page garbles reasons and comments at worst. */
    private static final Charset WINDOWS = Charset.forName("windows-1252");

    private static final Pattern STRING_OR_COMMENT =
            Pattern.compile("\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|((?://|#)[^\\r\\n]*+|/\\*(?s:.*?)\\*/)");

    final String text;
    private final NavigableMap<Integer, String> comments = new TreeMap<>();

    BaselineText(byte[] bytes) {
        text = decoded(bytes).replaceFirst("^\uFEFF+", "").replaceFirst("\u001a\\s*$", "");
        for (Matcher token = STRING_OR_COMMENT.matcher(text); token.find(); ) {
            if (token.group(1) != null) {
                comments.put(token.start(), token.group(1).replace("\r", "").strip());
            }
        }
    }

    /** The wide encodings show in a byte-order mark, or in the zeros around a first character that is ASCII. */
    private static String decoded(byte[] bytes) {
        int start = ByteBuffer.wrap(Arrays.copyOf(bytes, Integer.BYTES)).getInt();
        if (bytes.length >= Integer.BYTES && (start >>> 16 == 0 || (start & 0xffff) == 0)) {
            return new String(bytes, Charset.forName(start >>> 16 == 0 ? "UTF-32BE" : "UTF-32LE"));
        } else if (bytes.length > 1 && (bytes[0] == 0 || start >>> 16 == 0xfeff)) {
            return new String(bytes, StandardCharsets.UTF_16BE);
        } else if (bytes.length > 1 && (bytes[1] == 0 || start >>> 16 == 0xfffe)) {
            return new String(bytes, StandardCharsets.UTF_16LE);
        }
        try {
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException notUnicode) {
            return new String(bytes, WINDOWS);
        }
    }

    /** Removes the comments before {@code offset}, and those that follow it on its line if {@code toLineEnd}. */
    List<String> takeComments(long offset, boolean toLineEnd) {
        int lineEnd = text.indexOf('\n', (int) offset);
        Map<Integer, String> taken =
                comments.headMap(!toLineEnd ? (int) offset : lineEnd < 0 ? text.length() : lineEnd);
        List<String> texts = List.copyOf(taken.values());
        taken.clear();
        return texts;
    }
}
