package org.landfall.dwarf;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.landfall.support.Lazy;
import org.landfall.support.Range;

/** Maps an address to its source line, and to the lines of the inlined calls that lead there. */
final class SourceLines {
    private static final int MAX_DEPTH = 1000;

    private record Span(long end, Unit unit) {}

    /** A function or one of its scopes. Its children are read once, since neighbouring addresses share them. */
    private record Scope(Entry entry, List<Range> code, Lazy<List<Scope>> inner) {
        static Scope of(Entry entry) {
            return new Scope(
                    entry,
                    AddressLists.code(entry),
                    new Lazy<>(() -> entry.children().stream()
                            .filter(child -> child.tag() != Tag.SUBPROGRAM)
                            .filter(child -> child.has(Attribute.RANGES) || child.has(Attribute.HIGH_PC))
                            .map(Scope::of)
                            .toList()));
        }

        boolean contains(long address) {
            return code.stream().anyMatch(range -> range.contains(address));
        }
    }

    private final NavigableMap<Long, Span> units = new TreeMap<>();
    private volatile @Nullable Scope latest;

    SourceLines(List<Unit> all) {
        for (Unit unit : all) {
            for (Range range : unit.isType ? List.<Range>of() : AddressLists.code(unit.skeleton.root())) {
                units.putIfAbsent(range.start(), new Span(range.end(), unit));
            }
        }
    }

    /** Innermost first; empty if no line is known. */
    List<SourceFrame> at(long address) {
        Map.Entry<Long, Span> found = units.floorEntry(address);
        if (found == null || address >= found.getValue().end()) {
            return List.of();
        }
        Unit unit = found.getValue().unit();
        List<Entry> calls = inlinedCalls(unit, address);
        LineTable lines = unit.lines();
        String function = calls.isEmpty() ? "" : calls.get(calls.size() - 1).symbolName();
        SourceFrame innermost = lines.at(address, function);
        if (innermost == null) {
            return List.of();
        }
        List<SourceFrame> frames = new ArrayList<>(List.of(innermost));
        for (int index = calls.size() - 1; index > 0; index--) {
            Entry call = calls.get(index);
            frames.add(new SourceFrame(
                    calls.get(index - 1).symbolName(),
                    lines.fileName(call.number(Attribute.CALL_FILE, -1)),
                    (int) call.number(Attribute.CALL_LINE, 0),
                    (int) call.number(Attribute.CALL_COLUMN, 0)));
        }
        return frames;
    }

    /** The function around the address, then the calls that were inlined into it. */
    private List<Entry> inlinedCalls(Unit unit, long address) {
        List<Entry> calls = new ArrayList<>();
        Scope scope = functionAround(unit, address);
        for (int depth = 0; scope != null && depth < MAX_DEPTH; depth++) {
            if (depth == 0 || scope.entry().tag() == Tag.INLINED_SUBROUTINE) {
                calls.add(scope.entry());
            }
            scope = scope.inner().get().stream()
                    .filter(inner -> inner.contains(address))
                    .findFirst()
                    .orElse(null);
        }
        return calls;
    }

    private @Nullable Scope functionAround(Unit unit, long address) {
        for (Outline.Code code : unit.outline().code) {
            if (code.range().contains(address)) {
                Entry function = unit.entryAt(code.offset());
                Scope known = latest;
                Scope scope = known != null && known.entry().equals(function) ? known : Scope.of(function);
                latest = scope;
                return scope;
            }
        }
        return null;
    }
}
