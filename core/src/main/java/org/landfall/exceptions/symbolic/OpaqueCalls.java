package org.landfall.exceptions.symbolic;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.image.Image;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.PointerModel;
import org.landfall.runtime.PointerModels;
import org.landfall.runtime.Role;
import org.landfall.runtime.WriteModel;
import org.landfall.values.Bits;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;

/** What a call does to memory if its code is not read. No object has a known size, so each is given a usual one. */
final class OpaqueCalls {
    private static final int ARGUMENTS = 4;
    private static final int C_ARGUMENTS = 6;
    private static final int STRING_WORDS = 4;
    private static final int LIBCXX_STRING_WORDS = 3;
    private static final Pattern STRING_METHOD = Pattern.compile("_ZNK?St(7__cxx11|3__1)12basic_stringI");
    private static final int RECORD_WORDS = 32;

    /** As far as the state of a file stream. */
    private static final int STREAM_WORDS = 48;

    private OpaqueCalls() {}

    /** Returns whether the call may run code of the program, which may write through any pointer that it has kept. */
    static boolean write(Snapshot state, long callee) {
        Code code = state.symbols.code;
        String name = code.image().nameAt(callee);
        FunctionModel model = code.models().at(callee);
        PointerModel pointers = PointerModels.at(code.image(), callee);
        WriteModel writes = WriteModel.of(name);
        if (pointers != null && (pointers.allocates() || pointers.frees())) {
            return false;
        } else if (writes != null) {
            write(state, writes);
            return false;
        } else if (callee == 0 && callsManager(state)) {
            blur(state, state.argument(0), 2L * code.abi().wordSize());
            return false;
        } else if (model != null && model.role() != Role.NONE && model.role() != Role.START_THREAD) {
            blur(
                    state,
                    state.argument(0),
                    model.role() == Role.CAPTURE ? code.abi().wordSize() : 0);
            return false;
        }
        blurArguments(state, name, model);
        if (!FunctionModels.isMangled(name)) {
            state.store.blurConstants(OpaqueCalls::mayBeErrno);
        }
        return model == null || !model.callbacks().isEmpty() || !model.traits().isEmpty() || model.role() != Role.NONE;
    }

    /** A {@code std::function} has the code that clones and destroys its closure after two words of data. */
    private static boolean callsManager(Snapshot state) {
        int word = state.symbols.abi.wordSize();
        return state.argument(2).is(Kind.CONSTANT)
                && state.target.equals(state.store.read(state.symbols.plus(state.argument(1), 2L * word), word));
    }

    private static void write(Snapshot state, WriteModel writes) {
        Term size = state.argument(Math.max(0, writes.size()));
        boolean isKnown = size.is(Kind.CONSTANT) && size.number() >= 0 && size.number() < Integer.MAX_VALUE;
        long word = state.symbols.abi.wordSize();
        if (writes.pointer() >= 0) {
            blur(
                    state,
                    state.argument(writes.pointer()),
                    writes.size() < 0 ? word : isKnown ? size.number() : 2 * word);
        }
        if (writes.setsErrno()) {
            state.store.blurConstants(OpaqueCalls::mayBeErrno);
        }
    }

    /** A call gives its address, or in a static file the thread pointer does. */
    private static boolean mayBeErrno(Term base) {
        return !base.isInvariant();
    }

    private static void blurArguments(Snapshot state, String name, @Nullable FunctionModel model) {
        long word = state.symbols.abi.wordSize();
        boolean isStandard = model != null
                && FunctionModels.isMangled(name)
                && model.source() != FunctionModel.Source.UNKNOWN_LIBRARY;
        int stringWords = name.contains("St3__1") ? LIBCXX_STRING_WORDS : STRING_WORDS;
        boolean isPlainData = model != null && model.source() == FunctionModel.Source.LISTED;
        List<Term> arguments = IntStream.range(0, isStandard ? writtenArguments(name) : C_ARGUMENTS)
                .mapToObj(state::argument)
                .toList();
        for (int index = arguments.size() - 1; index >= 0; index--) {
            if (isStandard && index == 0 && !isPlainData && mayPoint(state, arguments.get(0))) {
                state.store.blurUnwritten(arguments.get(0), STREAM_WORDS * word);
            }
            blur(state, arguments.get(index), (isStandard ? stringWords : RECORD_WORDS) * word);
        }
    }

    /** A register that is no argument may still hold a pointer. A string's methods change no other, as a rule. */
    private static int writtenArguments(String name) {
        boolean isOfString = STRING_METHOD.matcher(name).lookingAt();
        boolean changesOther =
                name.contains("4swap") || name.contains("EOS") || name.contains("4copy") || name.contains("9_M_create");
        return name.endsWith("Ev") || (isOfString && !changesOther) ? 1 : ARGUMENTS;
    }

    private static void blur(Snapshot state, Term pointer, long size) {
        if (size > 0 && mayPoint(state, pointer)) {
            state.store.blur(pointer, size);
        }
    }

    private static boolean mayPoint(Snapshot state, Term value) {
        Image image = state.symbols.code.image();
        if (value.is(Kind.CONSTANT)) {
            return image.memory().maps(value.number())
                    && !image.layout().constant().contains(value.number());
        }
        return !value.is(Kind.UNKNOWN) && Bits.length(value.mask()) == state.symbols.abi.wordBits();
    }
}
