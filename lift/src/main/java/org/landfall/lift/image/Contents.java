package org.landfall.lift.image;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.landfall.image.Image;
import org.landfall.image.Segment;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.support.Range;

/** The bytes of the loaded image, with patches for the values that only the linker knows. */
public final class Contents {
    /** A run of this many zeros becomes a {@code zeroinitializer}; a shorter one stays inside a string. */
    private static final int LONG_RUN = 64;

    private record Patch(int size, String type, String value) {}

    private final long start;
    private final long end;

    /** Up to the last byte that the file stores; zeros follow. */
    private final byte[] bytes;

    private final NavigableMap<Long, Patch> patches = new TreeMap<>();

    public Contents(Image image, Range extent) {
        start = extent.start();
        end = extent.end();
        long storedEnd = image.memory().segments().stream()
                .filter(segment -> segment.fileSize() > 0)
                .mapToLong(segment -> segment.stored().end())
                .max()
                .orElse(start);
        bytes = new byte[(int) (storedEnd - start)];
        for (Segment segment : image.memory().segments()) {
            if (segment.fileSize() > 0) {
                int position = (int) (segment.address() - start);
                image.memory().bytes().get((int) segment.offset(), bytes, position, (int) segment.fileSize());
            }
        }
    }

    public boolean holds(Range range) {
        return range.start() >= start && range.start() <= range.end() && range.end() <= end;
    }

    public void fill(Range range, int value) {
        Arrays.fill(bytes, (int) (range.start() - start), (int) (range.end() - start), (byte) value);
        patches.subMap(range.start(), range.end()).clear();
    }

    public void put(long address, int... values) {
        for (int index = 0; index < values.length; index++) {
            bytes[(int) (address - start) + index] = (byte) values[index];
        }
    }

    public void patchPointer(long address, String constant) {
        patch(address, new Patch(Long.BYTES, "ptr", constant));
    }

    public void patchInteger(long address, String constant) {
        patch(address, new Patch(Integer.BYTES, "i32", constant));
    }

    private void patch(long address, Patch patch) {
        if (!holds(new Range(address, address + patch.size()))) {
            throw new Unliftable("a relocation lies outside its segments");
        }
        patches.put(address, patch);
    }

    /** The type and the initialiser of a global that holds {@code range}, with zeros before and after it. */
    public String initialiser(long zerosBefore, Range range, long zerosAfter) {
        Fields fields = new Fields();
        fields.addZeros(zerosBefore);
        long address = range.start();
        for (Map.Entry<Long, Patch> entry :
                patches.subMap(range.start(), range.end()).entrySet()) {
            if (entry.getKey() < address || entry.getKey() + entry.getValue().size() > range.end()) {
                throw new Unliftable("its relocations overlap");
            }
            addBytes(fields, (int) (address - start), (int) (entry.getKey() - start));
            fields.add(entry.getValue().type(), entry.getValue().value());
            address = entry.getKey() + entry.getValue().size();
        }
        addBytes(fields, (int) (address - start), (int) (range.end() - start));
        fields.addZeros(zerosAfter);
        return fields.text();
    }

    private void addBytes(Fields fields, int from, int to) {
        if (from < bytes.length) {
            addStored(fields, from, Math.min(to, bytes.length));
        }
        fields.addZeros(to - Math.max(from, bytes.length));
    }

    private void addStored(Fields fields, int from, int to) {
        int pending = from;
        int position = from;
        while (position < to) {
            int next = position;
            while (next < to && bytes[next] == 0) {
                next++;
            }
            if (next - position >= LONG_RUN) {
                fields.addString(Arrays.copyOfRange(bytes, pending, position));
                fields.addZeros(next - position);
                pending = next;
            }
            position = next + 1;
        }
        fields.addString(Arrays.copyOfRange(bytes, pending, to));
    }

    private static final class Fields {
        private final List<String> types = new ArrayList<>();
        private final List<String> values = new ArrayList<>();

        void add(String type, String value) {
            types.add(type);
            values.add(type + " " + value);
        }

        void addZeros(long count) {
            if (count > 0) {
                add(LlvmText.arrayType(count), "zeroinitializer");
            }
        }

        void addString(byte[] string) {
            if (string.length > 0) {
                add(LlvmText.arrayType(string.length), "c" + LlvmText.quoted(string));
            }
        }

        String text() {
            return "<{" + String.join(", ", types) + "}> <{\n  " + String.join(",\n  ", values) + "\n}>";
        }
    }
}
