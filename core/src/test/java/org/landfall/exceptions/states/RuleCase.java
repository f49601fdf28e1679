package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A random state of the runtime, a stack of frames, and the call to make.
 *
 * @param objects by id
 * @param caught ids, innermost last
 * @param argument the id of the object that the call is given, if it takes one
 * @param type the index of the type to throw
 * @param frames from the outermost inwards
 */
record RuleCase(
        Call call,
        int uncaught,
        List<Entry> objects,
        List<Integer> caught,
        int argument,
        int type,
        List<Integer> frames) {
    static final int NOT_THROWN = -1;

    /** In the order of the driver's numbers. */
    enum Call {
        ALLOCATE,
        FREE,
        DELETE,
        BEGIN_CATCH,
        END_CATCH,
        THROW,
        RETHROW,
        RAISE,
        FORCE
    }

    record Entry(Thrown.Kind kind, int type, int handlers) {}

    /** Any counts will do, as long as what is on the caught stack has a handler and a foreign object is alone there. */
    static RuleCase random(Call call, Random random) {
        List<Entry> objects = new ArrayList<>();
        boolean foreignCaught = random.nextInt(8) == 0;
        for (int count = foreignCaught ? 1 : random.nextInt(6); count > 0; count--) {
            int handlers = (1 + random.nextInt(random.nextBoolean() ? 2 : 1000)) * (random.nextBoolean() ? 1 : -1);
            objects.add(foreignCaught ? foreign(random) : new Entry(Thrown.Kind.NATIVE, anyType(random), handlers));
        }
        List<Integer> caught =
                new ArrayList<>(IntStream.range(0, objects.size()).boxed().toList());
        Collections.shuffle(caught, random);
        for (int count = random.nextInt(3); count > 0; count--) {
            objects.add(new Entry(Thrown.Kind.NATIVE, anyType(random), 0));
        }
        boolean caughtAgain = call == Call.BEGIN_CATCH && !foreignCaught && !caught.isEmpty() && random.nextBoolean();
        if (!caughtAgain) {
            objects.add(argumentOf(call, random));
        }
        int argument = caughtAgain ? RuntimeState.last(caught) : objects.size() - 1;
        List<Integer> frames = random.ints(1 + random.nextInt(6), 0, DriverFrames.COUNT)
                .boxed()
                .toList();
        return new RuleCase(
                call,
                1 + random.nextInt(5) - (call == Call.BEGIN_CATCH ? 0 : 1),
                objects,
                caught,
                argument,
                anyType(random),
                frames);
    }

    private static Entry argumentOf(Call call, Random random) {
        return switch (call) {
            case FREE, THROW -> new Entry(Thrown.Kind.NATIVE, NOT_THROWN, 0);
            case RAISE -> new Entry(Thrown.Kind.FOREIGN, 0, 0);
            case FORCE -> new Entry(Thrown.Kind.FORCED, 0, 0);
            default -> random.nextInt(4) == 0 ? foreign(random) : new Entry(Thrown.Kind.NATIVE, anyType(random), 0);
        };
    }

    private static Entry foreign(Random random) {
        return new Entry(random.nextBoolean() ? Thrown.Kind.FOREIGN : Thrown.Kind.FORCED, 0, 0);
    }

    private static int anyType(Random random) {
        return random.nextInt(DriverFrames.TYPES.size());
    }

    /** As the driver reads it. */
    String line() {
        List<Integer> numbers = new ArrayList<>(List.of(call.ordinal(), uncaught, objects.size()));
        objects.forEach(object -> numbers.addAll(List.of(object.kind().ordinal(), object.type(), object.handlers())));
        numbers.add(caught.size());
        numbers.addAll(caught);
        numbers.addAll(List.of(argument, type, frames.size()));
        numbers.addAll(frames);
        return numbers.stream().map(String::valueOf).collect(Collectors.joining(" "));
    }
}
