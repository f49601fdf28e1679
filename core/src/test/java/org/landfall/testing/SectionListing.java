package org.landfall.testing;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** A binary's loaded sections, as {@code readelf} lists them. */
public record SectionListing(List<Row> rows) {
    private static final Pattern ROW =
            Pattern.compile("\\] (\\S+) +PROGBITS +(\\p{XDigit}+) \\p{XDigit}+ (\\p{XDigit}+) \\p{XDigit}+ +W?A(X?)");

    public record Row(String name, long start, long end, boolean executable) {
        boolean contains(long address) {
            return start <= address && address < end;
        }
    }

    public static SectionListing of(Path binary) {
        return new SectionListing(ROW.matcher(Tools.output("readelf", "-SW", binary))
                .results()
                .map(row -> {
                    long start = Long.parseUnsignedLong(row.group(2), 16);
                    long size = Long.parseUnsignedLong(row.group(3), 16);
                    return new Row(
                            row.group(1), start, start + size, !row.group(4).isEmpty());
                })
                .toList());
    }

    /** Whether {@code address} is in one of the linker's import stubs. */
    public boolean isStub(long address) {
        return rows.stream().anyMatch(row -> row.contains(address) && row.name().contains("plt"));
    }

    /** Whether {@code address} is in the program's own code. */
    public boolean isOwnCode(long address) {
        return rows.stream().anyMatch(row -> row.contains(address) && row.executable()) && !isStub(address);
    }
}
