package org.landfall.calls.points;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.facts.ConstantAddresses;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.Region.Kind;
import org.landfall.cfg.survey.Survey;
import org.landfall.image.Image;
import org.landfall.image.Libraries;
import org.landfall.image.Symbol;
import org.landfall.support.Limit;
import org.landfall.support.Sorted;

/** The places of all regions, and the nodes of what they hold. */
final class Places {
    private static final int OFFSET_BITS = 33;
    private static final int STRIDE_BITS = 8;
    /** Offsets beyond this come from arithmetic that was misread. */
    private static final long MAX_OFFSET = 1 << 20;
    /** How many elements of an array in static data are followed, beyond the last that starts out with a pointer. */
    private static final int EMPTY_ELEMENTS = 32;
    /** How many arrays one region can have. */
    private static final int MAX_ARRAYS = 16;

    private final Network network;
    private final List<TracedFile> files;
    private final Libraries.Binding binding;
    private final int word;
    private final List<ConstantAddresses> addresses;
    private final List<Region> code = new ArrayList<>();
    private final List<Region> data = new ArrayList<>();
    private final List<Long2ObjectOpenHashMap<Place>> byAddress = new ArrayList<>();
    private final Long2ObjectOpenHashMap<Place> places = new Long2ObjectOpenHashMap<>();
    private int regions;

    Places(Network network, List<TracedFile> files, Libraries.Binding binding) {
        this.network = network;
        this.files = files;
        this.binding = binding;
        word = files.get(0).image().wordSize();
        addresses =
                files.stream().map(file -> new ConstantAddresses(file.program)).toList();
        for (TracedFile file : files) {
            code.add(new Region(Kind.CODE, ++regions, file.index, 0, 0));
            data.add(new Region(Kind.STATIC, ++regions, file.index, 0, 0));
            byAddress.add(new Long2ObjectOpenHashMap<>());
        }
    }

    /** The start of a new region, for a request of {@code size} bytes. */
    Place allocate(Pointer size) {
        long bytes = size.is(Source.Kind.NUMBER) ? size.offset() : 0;
        int period = size.is(Source.Kind.NOTHING) && size.factor() % word == 0 ? size.stride() : 0;
        return place(new Region(Kind.HEAP, ++regions, -1, bytes, period), 0, 0);
    }

    Place newFrame() {
        return place(new Region(Kind.FRAME, ++regions, -1, 0, 0), 0, 0);
    }

    /** What an address of {@code file} stands for, once the loader has bound it. */
    Place at(TracedFile file, long address) {
        Place known = byAddress.get(file.index).get(address);
        if (known == null) {
            known = resolve(file, address);
            byAddress.get(file.index).put(address, known);
        }
        return known;
    }

    private Place resolve(TracedFile file, long address) {
        Image image = file.image();
        long function = image.isCode(address) || image.imports().contains(address) ? file.functionAt(address) : 0;
        if (function != 0 && function != address) {
            return at(file, function);
        }
        Symbol imported = image.imports().at(address);
        Libraries.Definition definition = imported == null ? null : binding.resolve(imported);
        if (definition != null && !definition.isResolver()) {
            long offset = address - image.imports().addressOf(image.imports().indexOf(address));
            return at(files.get(definition.file()), definition.address() + offset);
        } else if (function != 0) {
            return new Place(code.get(file.index), function, 0, null);
        }
        return imported != null || image.isCode(address) ? network.outside : place(data.get(file.index), address, 0);
    }

    /** Where a pointer to {@code place} leads once it has moved. Null if that is nowhere that a word can be. */
    @Nullable
    Place moved(Place place, long distance, int stride) {
        Region region = place.region;
        if ((distance == 0 && stride == 0) || region.kind == Kind.OUTSIDE) {
            return place;
        }
        long offset = place.offset + distance;
        if (stride == Pointer.ANY_STRIDE && (region.kind == Kind.FRAME || region.size > 0)) {
            return null;
        }
        int step = place.stride != 0 ? place.stride : stride == Pointer.ANY_STRIDE ? word : stride;
        if (region.kind == Kind.CODE || offset % word != 0 || step % word != 0) {
            return null;
        } else if (region.period != 0) {
            return place(region, Math.floorMod(offset, region.period), 0);
        }
        boolean isOutOfBounds =
                region.size > 0 ? offset < -Math.abs(step) || offset > region.size : Math.abs(offset) > MAX_OFFSET;
        return region.kind != Kind.STATIC && isOutOfBounds
                ? null
                : place(region, offset, Math.abs(step / word) > Byte.MAX_VALUE ? 0 : step);
    }

    /** The base whose distance is at {@code offset} in the vtable that the object's first word points to. */
    @Nullable
    Place virtualBase(Place object, Place firstWord, int offset) {
        VirtualTable table = firstWord.table;
        if (table == null) {
            return firstWord == network.outside ? firstWord : null;
        }
        int distance = (int) files.get(table.module)
                .image()
                .pointerAt(table.addressPoint + offset)
                .orElse(0);
        return moved(object, distance, 0);
    }

    private Place place(Region region, long offset, int stride) {
        long key = ((long) region.id << STRIDE_BITS | (stride / word & 0xff)) << OFFSET_BITS
                | (offset & ((1L << OFFSET_BITS) - 1));
        Place place = places.get(key);
        if (place == null) {
            boolean mayBeTable = region.kind == Kind.STATIC && stride == 0;
            place = new Place(
                    region,
                    offset,
                    stride,
                    mayBeTable ? files.get(region.file).tables.at(offset) : null);
            places.put(key, place);
        }
        return place;
    }

    /** What a load from the data at {@code place} gives. */
    PointsTo content(Place place) {
        if (place.content == null) {
            PointsTo content = new PointsTo();
            content.isMixed = place.region.kind == Kind.FRAME;
            content.maxFunctions =
                    place.region.kind == Kind.STATIC ? content.maxFunctions : Limit.STORED_FUNCTIONS.value;
            place.content = content;
            place.stored = place.stride == 0 ? content : new PointsTo();
            network.later(() -> connect(place));
        }
        return place.content;
    }

    /** What a store to it goes to. */
    PointsTo stored(Place place) {
        content(place);
        return Objects.requireNonNull(place.stored);
    }

    private void connect(Place place) {
        Region region = place.region;
        if (place.stride != 0) {
            network.copy(stored(place), content(place));
        }
        if (region.kind == Kind.STATIC) {
            connectStatic(place, files.get(region.file));
        } else if (place.stride == 0) {
            connectCell(place);
        } else {
            connectArray(place);
        }
    }

    private void connectCell(Place cell) {
        for (Place array = cell.region.arrays; array != null; array = array.previous) {
            if (array.spans(cell)) {
                link(array, cell);
            }
        }
        cell.previous = cell.region.cells;
        cell.region.cells = cell;
    }

    private void connectArray(Place array) {
        int count = 0;
        for (Place other = array.region.arrays; other != null; other = other.previous, count++) {
            if (other.spans(array) || array.spans(other)) {
                link(array, other);
            }
        }
        if (count == MAX_ARRAYS) {
            network.open(content(array));
            return;
        }
        for (Place cell = array.region.cells; cell != null; cell = cell.previous) {
            if (array.spans(cell)) {
                link(array, cell);
            }
        }
        array.previous = array.region.arrays;
        array.region.arrays = array;
    }

    private void link(Place array, Place element) {
        network.copy(stored(array), content(element));
        network.copy(stored(element), content(array));
    }

    private void connectStatic(Place place, TracedFile file) {
        if (place.stride == 0) {
            initialise(place, file);
            return;
        }
        long step = Math.abs(place.stride);
        long end = arrayEnd(file, place.offset + step - 1);
        int empty = 0;
        for (long cell = place.offset; cell < end && empty < EMPTY_ELEMENTS; cell += step) {
            empty = addresses.get(file.index).initialAt(cell) == 0 ? empty + 1 : 0;
            link(place, place(place.region, cell, 0));
        }
    }

    /** An array ends at the next object. Code that reads one function of a table does not start another with that. */
    private long arrayEnd(TracedFile file, long inFirstElement) {
        Survey survey = file.program.code().survey();
        long end = Sorted.after(survey.trustedDataReferences(), inFirstElement);
        while (survey.isRead(end) && holdsFunction(file, end) && holdsFunction(file, end - word)) {
            end = Sorted.after(survey.trustedDataReferences(), end);
        }
        return end;
    }

    private boolean holdsFunction(TracedFile file, long cell) {
        return file.isProgramData(cell)
                && file.image().isCode(addresses.get(file.index).initialAt(cell));
    }

    private void initialise(Place cell, TracedFile file) {
        long initial = addresses.get(file.index).initialAt(cell.offset);
        if (initial != 0) {
            network.add(content(cell), at(file, initial));
        } else if (file.image().importAt(cell.offset) != null) {
            network.open(content(cell));
        }
    }

    /** Nothing else is stored where an object has its vtable pointer, except in a frame, whose slots have many uses. */
    void holdsVtable(Place place) {
        if (place.region.size > 0 || place.region.kind == Kind.STATIC) {
            stored(place).refused = PointsTo.OBJECTS | PointsTo.FUNCTIONS;
        }
    }

    /** Whether a store can change the place. */
    boolean isWritable(Place place) {
        return place.region.kind == Kind.HEAP
                || place.region.kind == Kind.FRAME
                || (place.region.kind == Kind.STATIC
                        && !files.get(place.region.file)
                                .image()
                                .layout()
                                .constant()
                                .contains(place.offset));
    }
}
