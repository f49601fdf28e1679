package org.landfall.output.eicfg;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.landfall.ExceptionState;
import org.landfall.ExceptionState.ExceptionObject;
import org.landfall.ExceptionType;
import org.landfall.Function;
import org.landfall.Instruction;
import org.landfall.StateVertex;
import org.landfall.output.Words;

/** Spells the labels of a state-labelled graph. Demangling is slow, so the latest states are remembered. */
final class StateWords {
    private static final int REMEMBERED = 4096;

    private final int maxTypes;
    private final Map<ExceptionState, String> labels = new LinkedHashMap<>();

    StateWords(int maxTypes) {
        this.maxTypes = maxTypes;
    }

    static String name(int object) {
        return "e" + object;
    }

    /** An instruction's text, or what another vertex stands for. */
    static String label(StateVertex vertex) {
        String owner = vertex.function()
                .filter(function -> vertex.address().isEmpty())
                .map(Function::shortName)
                .orElse("a target");
        return switch (vertex.kind()) {
            case INSTRUCTION -> vertex.instruction().map(Instruction::text).orElseThrow();
            case RETURN -> owner + " returns";
            case UNWIND -> owner + " is unwound";
            default -> Words.of(vertex.kind());
        };
    }

    /** Empty for the plain state. */
    String label(ExceptionState state) {
        if (labels.size() > REMEMBERED) {
            labels.clear();
        }
        return state.isPlain() ? "" : labels.computeIfAbsent(state, this::spell);
    }

    private String spell(ExceptionState state) {
        List<String> parts = new ArrayList<>();
        state.objects().forEach(object -> parts.add(spell(object)));
        if (!state.inFlight().isEmpty()) {
            parts.add("in flight " + names(state.inFlight()) + " selector "
                    + state.selector().orElseThrow());
        }
        if (!state.caught().isEmpty()) {
            parts.add("caught " + names(state.caught()));
        }
        parts.add("uncaught " + state.uncaught());
        if (state.isPartial()) {
            parts.add("partial");
        }
        return String.join("; ", parts);
    }

    private String spell(ExceptionObject object) {
        List<ExceptionType> types = object.types();
        StringBuilder text = new StringBuilder(name(object.id()) + ": ");
        text.append(types.isEmpty() ? "allocated" : Words.types(types, maxTypes));
        object.origin().ifPresent(origin -> text.append(" from ").append(Words.hex(origin)));
        text.append(object.isInherited() ? " from a caller" : "");
        text.append(object.kind() == ExceptionObject.Kind.NATIVE ? "" : ", " + Words.of(object.kind()));
        text.append(object.handlerCount() == 0 ? "" : ", handlers " + object.handlerCount());
        return text.append(object.isRethrown() ? ", rethrown" : "").toString();
    }

    private static String names(List<Integer> objects) {
        return objects.stream().map(StateWords::name).collect(Collectors.joining(" ", "[", "]"));
    }
}
