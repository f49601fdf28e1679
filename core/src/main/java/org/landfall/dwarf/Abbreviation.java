package org.landfall.dwarf;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;

/**
 * An abbreviation declaration: the tag, attributes and forms of the entries that name its code.
 *
 * @param constants the value of each attribute whose form is an implicit constant
 * @param size the bytes of all attributes, or {@link Encoding#VARIABLE}
 */
record Abbreviation(int tag, boolean hasChildren, int[] attributes, int[] forms, long[] constants, int size) {
    /** Some forms take no room in an entry, so its size does not bound the search for an attribute. */
    private static final int MAX_ATTRIBUTES = 256;

    /** Reads one abbreviation table, and indexes it by code. */
    static Long2ObjectMap<Abbreviation> table(ByteReader in, Encoding encoding) {
        Long2ObjectMap<Abbreviation> table = new Long2ObjectOpenHashMap<>();
        for (long code = in.uleb(); code != 0; code = in.hasMore() ? in.uleb() : 0) {
            table.put(code, read(in, encoding));
        }
        return table;
    }

    private static Abbreviation read(ByteReader in, Encoding encoding) {
        int tag = (int) in.uleb();
        boolean hasChildren = in.u8() != 0;
        IntArrayList attributes = new IntArrayList();
        IntArrayList forms = new IntArrayList();
        LongArrayList constants = new LongArrayList();
        int size = 0;
        while (true) {
            int attribute = (int) in.uleb();
            int form = (int) in.uleb();
            if (attribute == 0 && form == 0) {
                return new Abbreviation(
                        tag, hasChildren, attributes.toIntArray(), forms.toIntArray(), constants.toLongArray(), size);
            }
            if (attributes.size() == MAX_ATTRIBUTES) {
                throw new MalformedException("an abbreviation has more than " + MAX_ATTRIBUTES + " attributes");
            }
            attributes.add(attribute);
            forms.add(form);
            constants.add(form == Form.IMPLICIT_CONST ? in.sleb() : 0);
            boolean fixed = size != Encoding.VARIABLE && encoding.size(form) != Encoding.VARIABLE;
            size = fixed ? size + encoding.size(form) : Encoding.VARIABLE;
        }
    }

    int indexOf(int attribute) {
        for (int index = 0; index < attributes.length; index++) {
            if (attributes[index] == attribute) {
                return index;
            }
        }
        return -1;
    }

    void skip(ByteReader in, Encoding encoding) {
        if (size != Encoding.VARIABLE) {
            in.skip(size);
            return;
        }
        for (int form : forms) {
            encoding.skip(form, in);
        }
    }
}
