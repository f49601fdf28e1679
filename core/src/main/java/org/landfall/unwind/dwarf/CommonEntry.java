package org.landfall.unwind.dwarf;

import org.landfall.image.Image;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.unwind.itanium.PointerEncoding;

/** A common information entry (CIE): what several call frames share. */
final class CommonEntry {
    /** Its program runs again for each frame. Real entries have a few dozen bytes. */
    private static final int MAX_SIZE = 1024;

    long codeAlignment;
    long dataAlignment;
    boolean hasAugmentationData;
    boolean signalFrame;
    long personality;
    PointerEncoding addressEncoding = PointerEncoding.ABSOLUTE;
    PointerEncoding lsdaEncoding = PointerEncoding.OMITTED;
    final ByteReader program;

    /** Reads the entry from just after its identifier. */
    CommonEntry(ByteReader in, Image image) {
        if (in.remaining() > MAX_SIZE) {
            throw new MalformedException("its common entry is longer than " + MAX_SIZE + " bytes");
        }
        program = in;
        int version = in.u8();
        if (version != 1 && version != 3 && version != 4) {
            throw new MalformedException("its common entry has version " + version);
        }
        String augmentation = in.string();
        if (augmentation.equals("eh")) {
            in.word();
        }
        if (version == 4) {
            in.skip(2); // address and segment sizes
        }
        codeAlignment = in.uleb();
        dataAlignment = in.sleb();
        // The column of the return address follows.
        if (version == 1) {
            in.skip(1);
        } else {
            in.uleb();
        }
        hasAugmentationData = augmentation.startsWith("z");
        if (hasAugmentationData) {
            readAugmentation(augmentation, in.take(in.uleb()), image);
        }
    }

    private void readAugmentation(String letters, ByteReader data, Image image) {
        for (int index = 1; index < letters.length(); index++) {
            switch (letters.charAt(index)) {
                case 'R' -> addressEncoding = PointerEncoding.read(data);
                case 'L' -> lsdaEncoding = PointerEncoding.read(data);
                case 'P' -> personality = PointerEncoding.read(data).pointer(data, image, 0);
                case 'S' -> signalFrame = true;
                case 'B', 'G' -> {} // AArch64 signing key and memory tagging: no data
                default -> {
                    // The unwinder stops at a letter it does not know; the length skips the rest.
                    return;
                }
            }
        }
    }
}
