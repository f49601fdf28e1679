package org.landfall.values;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A set of unsigned numbers as a few intervals: what comparisons can say about a value. */
public final class Spans {
    public static final Spans ALL = between(0, -1);
    public static final Spans NONE = new Spans(List.of());

    /** More intervals than this merge into fewer, wider ones. */
    private static final int MAX_SPANS = 8;

    private static final Comparator<Span> ORDER = (left, right) -> Long.compareUnsigned(left.low(), right.low());

    /** Both ends are included. */
    record Span(long low, long high) {}

    private final List<Span> spans;

    private Spans(List<Span> spans) {
        this.spans = spans;
    }

    public static Spans between(long low, long high) {
        return new Spans(List.of(new Span(low, high)));
    }

    private static Spans normalised(List<Span> parts) {
        parts.sort(ORDER);
        List<Span> merged = new ArrayList<>();
        for (Span next : parts) {
            Span last = merged.isEmpty() ? null : merged.get(merged.size() - 1);
            if (last == null || (merged.size() < MAX_SPANS && isApart(last, next))) {
                merged.add(next);
            } else if (Bits.below(last.high(), next.high())) {
                merged.set(merged.size() - 1, new Span(last.low(), next.high()));
            }
        }
        return new Spans(merged);
    }

    private static boolean isApart(Span first, Span second) {
        return Bits.below(first.high(), second.low()) && first.high() + 1 != second.low();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Spans that && spans.equals(that.spans);
    }

    @Override
    public int hashCode() {
        return spans.hashCode();
    }

    @Override
    public String toString() {
        return spans.toString();
    }

    /** The member, if there is just one. */
    public OptionalLong single() {
        boolean isSingle =
                spans.size() == 1 && spans.get(0).low() == spans.get(0).high();
        return isSingle ? OptionalLong.of(spans.get(0).low()) : OptionalLong.empty();
    }

    List<Span> list() {
        return spans;
    }

    public boolean contains(long value) {
        for (Span span : spans) {
            if (!Bits.below(value, span.low()) && !Bits.below(span.high(), value)) {
                return true;
            }
        }
        return false;
    }

    public Spans union(Spans other) {
        List<Span> parts = new ArrayList<>(spans);
        parts.addAll(other.spans);
        return normalised(parts);
    }

    public Spans intersect(Spans other) {
        if (other.covers(this)) {
            return this;
        } else if (covers(other)) {
            return other;
        }
        List<Span> parts = new ArrayList<>();
        for (Span mine : spans) {
            for (Span theirs : other.spans) {
                long low = Bits.below(mine.low(), theirs.low()) ? theirs.low() : mine.low();
                long high = Bits.below(mine.high(), theirs.high()) ? mine.high() : theirs.high();
                if (!Bits.below(high, low)) {
                    parts.add(new Span(low, high));
                }
            }
        }
        return normalised(parts);
    }

    /** Only a shortcut: it may say no where the answer is yes. */
    private boolean covers(Spans other) {
        return spans.size() == 1
                && !other.spans.isEmpty()
                && !Bits.below(other.spans.get(0).low(), spans.get(0).low())
                && !Bits.below(
                        spans.get(0).high(),
                        other.spans.get(other.spans.size() - 1).high());
    }

    public Spans complement() {
        List<Span> gaps = new ArrayList<>();
        long next = 0;
        for (Span span : spans) {
            if (span.low() != next) {
                gaps.add(new Span(next, span.low() - 1));
            }
            next = span.high() + 1;
        }
        if (next != 0 || spans.isEmpty()) {
            gaps.add(new Span(next, -1));
        }
        return new Spans(gaps);
    }

    /** Every member plus {@code addend}, cut to {@code bits}. */
    Spans plus(long addend, int bits) {
        long top = Bits.low(bits);
        List<Span> parts = new ArrayList<>();
        for (Span span : spans) {
            long low = (span.low() + addend) & top;
            long high = (span.high() + addend) & top;
            if (!Bits.below(span.high() - span.low(), top)) {
                return between(0, top);
            } else if (Bits.below(high, low)) {
                parts.add(new Span(0, high));
                parts.add(new Span(low, top));
            } else {
                parts.add(new Span(low, high));
            }
        }
        return normalised(parts);
    }
}
