package org.landfall.support;

/**
 * A bound on what one reader takes from a file. Tables can overlap or refer to the same bytes many times, so checking
 * each one against the file's end still leaves the total quadratic. Not thread-safe: what is refused must not depend on
 * the order of threads.
 */
public final class Allowance {
    /** Linkers let names share their endings, but the names of a real table total less than its file. */
    private static final int NAME_BYTES_PER_FILE_BYTE = 4;

    private static final int NAME_BYTES_FOR_ANY_FILE = 1 << 20;

    private final String complaint;
    private long left;

    /** {@code complaint} is the message of the {@link MalformedException} for going past {@code amount}. */
    public Allowance(long amount, String complaint) {
        this.left = amount;
        this.complaint = complaint;
    }

    /** The bytes of names that one table of a file of {@code fileSize} bytes may have. */
    public static Allowance forNames(long fileSize) {
        return new Allowance(
                NAME_BYTES_PER_FILE_BYTE * fileSize + NAME_BYTES_FOR_ANY_FILE,
                "its names are far longer than the file");
    }

    /** A request that is refused costs nothing, so smaller ones may follow. */
    public void spend(long amount) {
        if (amount > left) {
            throw new MalformedException(complaint);
        }
        left -= amount;
    }

    /** Reads a string and pays for its bytes. Those of one that does not end are paid for too. */
    public String string(ByteReader in) {
        int length = in.stringLength(left);
        left -= length;
        if (left == 0) {
            throw new MalformedException(complaint);
        }
        return in.stringOf(length);
    }

    /** The string at {@code offset} in {@code table}, a cursor at the start of a string table. */
    public String stringAt(ByteReader table, long offset) {
        return string(table.at(table.address() + offset));
    }
}
