package org.landfall.calls.traced;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.sets.Callee;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.support.Range;
import org.landfall.support.Sorted;

/** The functions of one file by the offset at which some record holds them, in static data or on the stack. */
final class OffsetPools {
    /** The key of the functions in arrays of nothing else. */
    static final long ANY_ELEMENT = -1;

    private static final int MAX_ELEMENT_WORDS = 16;
    private static final int MIN_ELEMENTS = 3;
    /** So far into what looks like an array, a function may also be the field of a record. */
    private static final int MAX_RECORD_WORDS = 64;

    private static final int MAX_OBJECT_WORDS = 1 << 14;

    private enum Word {
        NULL,
        CODE,
        OTHER
    }

    private final TracedFile file;
    private final Image image;
    private final int word;
    private final Map<List<Object>, Boolean> readOnly = new HashMap<>();
    /** The objects whose addresses can get into memory. Tracing sees all uses of the others. */
    private final LongSet escaping = new LongOpenHashSet();

    private final Map<Long, Set<Callee>> inData = new HashMap<>();

    OffsetPools(TracedFile file) {
        this.file = file;
        image = file.image();
        word = image.wordSize();
        long[] starts = objectStarts();
        long done = Long.MIN_VALUE;
        for (long cell : file.taken.plainCells()) {
            int index = Sorted.floor(starts, cell);
            if (cell >= done && index >= 0 && file.isProgramData(cell)) {
                long start = Math.max(starts[index], cell - (long) MAX_OBJECT_WORDS * word) & -word;
                done = Math.min(Sorted.after(starts, cell), cell + (long) MAX_OBJECT_WORDS * word);
                if (escaping.contains(starts[index])) {
                    addObject(start, done);
                }
            }
        }
        LocalRecords.forEach(file, this::add);
        EmbeddedRecords.forEach(file, this::add);
    }

    private void add(long offset, Callee function) {
        inData.computeIfAbsent(offset, key -> new TreeSet<>()).add(function);
    }

    /** What code only loads from or stores to may be a field. An object's address is used as a value. */
    private long[] objectStarts() {
        escaping.addAll(file.program.code().survey().pointers().dataTargets());
        image.symbols().all().stream()
                .filter(symbol -> symbol.kind() == Symbol.Kind.OBJECT && symbol.exported())
                .forEach(symbol -> escaping.add(symbol.address()));
        LongSet confined = new LongOpenHashSet();
        for (FunctionFacts function : file.facts) {
            function.stores().forEach(store -> note(store.value(), escaping));
            note(function.results().get(0), escaping);
            for (CallFact call : function.calls()) {
                noteArguments(call, confined);
            }
        }
        confined.addAll(escaping);
        return Sorted.of(confined);
    }

    private void noteArguments(CallFact call, LongSet confined) {
        for (int position = 0; position < call.arguments().length; position++) {
            Pointer argument = call.argument(position);
            if (argument.is(Source.Kind.ADDRESS) && !escaping.contains(argument.offset())) {
                FunctionFacts callee = file.factsAt(call.callee());
                note(argument, callee != null && onlyReads(callee, position) ? confined : escaping);
            } else {
                note(argument, escaping);
            }
        }
    }

    private static void note(Pointer value, LongSet into) {
        for (Pointer choice :
                value.is(Source.Kind.ADDRESS) || value.is(Source.Kind.JOIN) ? value.choices() : List.<Pointer>of()) {
            if (choice.is(Source.Kind.ADDRESS)) {
                into.add(choice.offset());
            }
        }
    }

    private boolean onlyReads(FunctionFacts callee, int position) {
        Predicate<Pointer> isIt = value -> value.choices().stream()
                .anyMatch(each -> each.is(Source.Kind.PARAMETER) && each.source().number == position);
        return readOnly.computeIfAbsent(
                List.of(callee.function(), position),
                key -> callee.stores().stream().map(FunctionFacts.Store::value).noneMatch(isIt)
                        && !isIt.test(callee.results().get(0))
                        && callee.calls().stream()
                                .flatMap(call -> Stream.of(call.arguments()))
                                .noneMatch(isIt));
    }

    private void addObject(long start, long end) {
        Range section = image.layout().data().around(start);
        Word[] words = new Word[section == null ? 0 : (int) ((Math.min(end, section.end()) - start) / word)];
        Arrays.setAll(words, index -> classify(start + (long) index * word));
        // Other data may follow without anything that refers to it.
        List<Word> span = Arrays.asList(words).subList(0, Arrays.asList(words).lastIndexOf(Word.CODE) + 1);
        int period = IntStream.rangeClosed(2, Math.min(MAX_ELEMENT_WORDS, words.length / MIN_ELEMENTS))
                .filter(each -> repeats(span, each))
                .findFirst()
                .orElse(words.length);
        boolean isPlain = span.stream().allMatch(each -> each == Word.CODE || each == Word.NULL);

        for (int index = 0; index < words.length; index++) {
            long cell = start + (long) index * word;
            long function = words[index] == Word.CODE && !file.tables.covers(cell) ? file.functionIn(cell) : 0;
            long asElement = isPlain ? ANY_ELEMENT : (long) (index % period) * word;
            long asField = index < MAX_RECORD_WORDS && (isPlain || span.size() < MAX_RECORD_WORDS)
                    ? (long) index * word
                    : asElement;
            long byIndex = period == words.length ? ANY_ELEMENT : asElement;
            for (long offset : function == 0 ? new long[0] : new long[] {asElement, asField, byIndex}) {
                add(offset, new Callee(file.index, function));
            }
        }
    }

    private Word classify(long cell) {
        long value = image.pointerAt(cell).orElse(0);
        if (Sorted.contains(file.program.code().survey().pointers().slots(), cell)) {
            return Word.CODE;
        }
        return value == 0 ? Word.NULL : Word.OTHER;
    }

    /**
     * Whether the words can be an array of elements of this size: a column holds either code or other values, and
     * nulls.
     */
    private static boolean repeats(List<Word> words, int period) {
        Word[] columns = new Word[period];
        Arrays.fill(columns, Word.NULL);
        for (int index = 0; index < words.size(); index++) {
            Word each = words.get(index);
            if (each != Word.NULL
                    && columns[index % period] != Word.NULL
                    && (columns[index % period] == Word.CODE) != (each == Word.CODE)) {
                return false;
            }
            columns[index % period] = each == Word.NULL ? columns[index % period] : each;
        }
        return true;
    }

    /** Those that such a record holds there. */
    Set<Callee> at(long offset) {
        return inData.getOrDefault(offset, Set.of());
    }
}
