package org.landfall.cfg.entries;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.cfg.survey.Fragment;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.values.Point;

/** Finds {@code main}: the first argument that the entry point passes to the C library. */
public final class MainFinder {
    /** Some C libraries reach their start routine through a function of the program's own. */
    private static final int MAX_HOPS = 2;

    private static final int START_BLOCK_WORDS = 2;

    private MainFinder() {}

    /** The address of {@code main}, or 0. */
    public static long main(Code code, List<FunctionCfg> functions) {
        long passed =
                code.workers().with(worker -> passedFrom(code.image().header().entry(), code, functions, worker));
        if (code.image().symbols().at(passed).stream()
                .anyMatch(symbol -> symbol.name().equals("__wrap_main"))) {
            return passed;
        }
        for (Symbol symbol : code.image().symbols().all()) {
            if (symbol.isCode()
                    && symbol.name().equals("main")
                    && !code.image().header().library()) {
                return symbol.address();
            }
        }
        return passed;
    }

    private static long passedFrom(long entry, Code code, List<FunctionCfg> functions, WorkerContext worker) {
        long current = entry;
        for (int hop = 0; hop < MAX_HOPS; hop++) {
            FunctionCfg function = find(current, functions);
            int block = function == null ? -1 : lastTransfer(function);
            if (function == null || block < 0) {
                return 0;
            }
            Point point = new FunctionValues(code, function, worker).fromEntry(block);
            long main = code.destination(point.argument(0).number().orElse(0), worker);
            main = main != 0 && code.image().isCode(main) ? main : inStartBlock(point, code);
            if (main != 0) {
                return unwrapped(main, code, functions);
            }
            current = function.onlyCallee(block);
        }
        return 0;
    }

    /** Some C libraries take a block of addresses in place of arguments, of which the first that is code is main. */
    private static long inStartBlock(Point point, Code code) {
        Image image = code.image();
        for (int argument = 0; argument < code.abi().arguments().size(); argument++) {
            long block = point.argument(argument).number().orElse(0);
            for (int word = 0; word < START_BLOCK_WORDS && block != 0 && !image.isCode(block); word++) {
                long pointer =
                        image.pointerAt(block + (long) word * image.wordSize()).orElse(0);
                if (pointer != 0 && image.isCode(pointer)) {
                    return pointer;
                }
            }
        }
        return 0;
    }

    /** The start-up code may pass a jump to main that lies under its own call frame. */
    private static long unwrapped(long main, Code code, List<FunctionCfg> functions) {
        FunctionCfg wrapper = find(main, functions);
        Fragment startUp = code.survey().fragmentAt(code.image().header().entry());
        boolean isWrapper =
                wrapper != null && startUp != null && startUp.range().contains(main);
        return wrapper != null && isWrapper && wrapper.onlyCallee(0) != 0 ? wrapper.onlyCallee(0) : main;
    }

    private static @Nullable FunctionCfg find(long entry, List<FunctionCfg> functions) {
        return functions.stream()
                .filter(each -> each.entry() == entry)
                .findFirst()
                .orElse(null);
    }

    private static int lastTransfer(FunctionCfg function) {
        int block = function.blockCount() - 1;
        while (block >= 0
                && function.calleeCount(block) == 0
                && !function.flow(block).isIndirect()) {
            block--;
        }
        return block;
    }
}
