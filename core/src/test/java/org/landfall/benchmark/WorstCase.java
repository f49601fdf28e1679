package org.landfall.benchmark;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Generated programs that stress one dimension each. All of them run, and catch whatever they throw. */
public enum WorstCase {
    /** Each function calls the next under a cleanup, and the last may throw. */
    CALL_CHAIN("functions", 10_000),
    /** The last function always throws, so that none returns. */
    NON_RETURNING_CHAIN("functions", 10_000),
    /** One strongly connected component, in which some functions throw and some catch. */
    RECURSION("functions", 10_000),
    /** Each class has a function that throws it and another that catches it. */
    HANDLERS("types", 2_000),
    /** One function throws every class, and one try block has a clause for each. */
    CLAUSES("types", 1_000),
    /** One function of branches, loops and calls under cleanups, which ends in a switch and a throw. */
    LARGE_FUNCTION("calls", 10_000),
    SWITCH("cases", 5_000),
    /** Each function stores a callback in a new object and hands that to the next, which calls what it is given. */
    POINTER_CHAIN("functions", 5_000),
    /** Each function puts an object of its own class in one list, and makes a virtual call on every element. */
    SHARED_LIST("classes", 2_000),
    /** One function makes a virtual call on each of many objects, and calls as many closures in its frame. */
    MANY_CALLS("calls", 5_000);

    private static final int RECURSIVE_TYPES = 16;
    private static final List<Integer> FIRST_TYPE = List.of(0);

    private final String unit;
    private final int usualSize;

    WorstCase(String unit, int usualSize) {
        this.unit = unit;
        this.usualSize = usualSize;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** What a size counts. */
    public String unit() {
        return unit;
    }

    public int usualSize() {
        return usualSize;
    }

    /** How many classes the program throws. */
    public int types(int size) {
        return switch (this) {
            case HANDLERS, CLAUSES -> size;
            case RECURSION -> Math.min(RECURSIVE_TYPES, (size + 99) / 100);
            default -> 1;
        };
    }

    public int jumpTables() {
        return this == LARGE_FUNCTION || this == SWITCH ? 1 : 0;
    }

    /** The assembly, for {@code g++}. */
    public String source(int size) {
        Assembly out = new Assembly();
        List<Integer> types = IntStream.range(0, types(size)).boxed().toList();
        types.forEach(out::defineClass);
        switch (this) {
            case CALL_CHAIN -> chain(out, size, true);
            case NON_RETURNING_CHAIN -> chain(out, size, false);
            case RECURSION -> recursion(out, size, types.size());
            case HANDLERS -> handlers(out, size);
            case CLAUSES -> clauses(out, size);
            case LARGE_FUNCTION -> largeFunction(out, size);
            case SWITCH -> largeSwitch(out, size);
            case POINTER_CHAIN -> PointerCases.chain(out, size);
            case SHARED_LIST -> PointerCases.sharedList(out, size);
            case MANY_CALLS -> PointerCases.manyCalls(out, size);
        }
        out.main("f0", this == HANDLERS ? FIRST_TYPE : types);
        return out.toString();
    }

    private static void chain(Assembly out, int size, boolean returns) {
        for (int index = 0; index < size; index++) {
            out.begin("f" + index, List.of());
            if (index + 1 < size) {
                out.callWithCleanup("f" + (index + 1));
            } else if (returns) {
                out.when(1, () -> out.raise(0));
            } else {
                out.raise(0);
            }
            out.leave();
            out.end();
        }
    }

    private static void recursion(Assembly out, int size, int types) {
        for (int index = 0; index < size; index++) {
            int type = index / 100 % types;
            String next = "f" + (index + 1) % size;
            String far = "f" + (7L * index + 3) % size;
            out.begin("f" + index, index % 10 == 0 ? List.of(type) : List.of());
            if (index % 100 == 0) {
                out.when(1, () -> out.raise(type));
            }
            out.when(2, index % 10 == 0 ? () -> out.tryCall(far) : () -> out.call(far));
            out.when(3, () -> out.callWithCleanup(next));
            out.leave();
            out.end();
        }
    }

    private static void handlers(Assembly out, int size) {
        for (int type = 0; type < size; type++) {
            thrower(out, "throw" + type, type);
            out.begin("catch" + type, List.of(type));
            out.tryCall("throw" + type);
            out.leave();
            out.end();
        }
        out.begin("f0", List.of());
        IntStream.range(0, size).forEach(type -> out.call("catch" + type));
        out.leave();
        out.end();
    }

    private static void clauses(Assembly out, int size) {
        out.begin("f0", List.of());
        IntStream.range(0, size).forEach(type -> out.when(type, () -> out.raise(type)));
        out.leave();
        out.end();
    }

    private static void largeFunction(Assembly out, int size) {
        thrower(out, "work", 0);
        out.begin("f0", List.of());
        for (int index = 0; index < size; index++) {
            String loop = out.newLabel();
            out.add("mov $3,%ebx; " + loop + ":");
            out.when(index, () -> out.callWithCleanup("work"));
            out.add("dec %ebx; jne " + loop);
        }
        out.switchOf(8);
        out.raise(0);
        out.end();
    }

    private static void largeSwitch(Assembly out, int size) {
        out.begin("f0", List.of());
        out.switchOf(size);
        out.raise(0);
        out.end();
    }

    private static void thrower(Assembly out, String name, int type) {
        out.begin(name, List.of());
        out.when(1, () -> out.raise(type));
        out.leave();
        out.end();
    }
}
