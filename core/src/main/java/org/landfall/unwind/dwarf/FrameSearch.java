package org.landfall.unwind.dwarf;

import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.landfall.image.Image;
import org.landfall.image.Segment;
import org.landfall.support.Range;

/**
 * Finds {@code .eh_frame} in a file whose headers do not say where it is. A static executable has no index of it, as
 * its start-up code hands the table to the unwinder; without section headers, only the table's structure gives it away.
 */
final class FrameSearch {
    private static final int FIELD = Integer.BYTES;

    /** Length, zero identifier, version and the first letter of the augmentation. */
    private static final int SIGNATURE_SIZE = 2 * FIELD + 2;

    private static final int FRAMES_TO_CONFIRM = 3;

    private FrameSearch() {}

    /** The address of the first common entry that a run of well-formed frames follows. */
    static OptionalLong start(Image image) {
        ByteBuffer bytes = image.memory().bytes();
        for (Segment segment : image.memory().segments()) {
            Range range = segment.stored();
            int first = range.size() == 0 ? 0 : image.memory().offsetOf(range.start());
            int end = (int) Math.min(bytes.limit(), first + range.size());
            for (int at = first + (int) (-range.start() & (FIELD - 1)); at < end - SIGNATURE_SIZE; at += FIELD) {
                if (isCommonEntry(bytes, at) && startsTable(bytes, at, end)) {
                    return OptionalLong.of(range.start() + at - first);
                }
            }
        }
        return OptionalLong.empty();
    }

    private static boolean isCommonEntry(ByteBuffer bytes, int at) {
        int version = bytes.get(at + 2 * FIELD);
        return (version == 1 || version == 3) && bytes.get(at + 2 * FIELD + 1) == 'z' && bytes.getInt(at + FIELD) == 0;
    }

    private static boolean startsTable(ByteBuffer bytes, int start, int end) {
        int at = start;
        for (int frames = 0, records = 0; records < 2 * FRAMES_TO_CONFIRM; records++) {
            int length = bytes.getInt(at);
            int distance = bytes.getInt(at + FIELD);
            boolean pointsBack = distance >= 0 && distance <= at + FIELD - start;
            if (!pointsBack || !isCommonEntry(bytes, distance == 0 ? at : at + FIELD - distance)) {
                return false;
            } else if (distance != 0 && ++frames == FRAMES_TO_CONFIRM) {
                return true;
            } else if (length < FIELD || length > end - at - FIELD - SIGNATURE_SIZE) {
                return false;
            }
            at += FIELD + length;
        }
        return false;
    }
}
