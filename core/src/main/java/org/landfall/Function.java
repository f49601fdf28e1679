package org.landfall;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.Evidence;
import org.landfall.cfg.model.Predecessors;
import org.landfall.cfg.model.Program;
import org.landfall.dwarf.DebugInfo;
import org.landfall.exceptions.graph.Frame;
import org.landfall.image.Symbol;
import org.landfall.support.Doubt;

/** A function, with the parts that the compiler split off it. */
public final class Function {
    final Analysis analysis;
    final Frame frame;
    private volatile @Nullable Predecessors predecessors;

    Function(Analysis analysis, Frame frame) {
        this.analysis = analysis;
        this.frame = frame;
    }

    /** The file that the function is in, and that its addresses belong to. */
    public Path file() {
        return program().image().file().path();
    }

    /** The same, if that is a library which the analysed binary needs. */
    public Optional<Path> library() {
        return frame.module() == analysis.module ? Optional.empty() : Optional.of(file());
    }

    public long entry() {
        return frame.function().entry();
    }

    /** The symbol, mangled. The program's {@code main} has that name even in a stripped file. */
    public Optional<String> symbol() {
        String name = program().image().symbols().nameAt(entry());
        if (name.isEmpty()) {
            return entry() == program().main() ? Optional.of("main") : Optional.empty();
        }
        return Optional.of(name);
    }

    /** The demangled symbol, or a name such as {@code sub_1130} if there is none. */
    public String name() {
        return symbol().map(Names::demangle).orElseGet(this::placeholder);
    }

    /** The name without return type and parameters. */
    public String shortName() {
        return symbol().map(Names::withoutParameters).orElseGet(this::placeholder);
    }

    private String placeholder() {
        return "sub_" + Long.toHexString(entry());
    }

    /** The stretches of code that the function occupies, by address. */
    public List<AddressRange> parts() {
        return frame.function().extent().stream()
                .map(range -> new AddressRange(range.start(), range.end()))
                .toList();
    }

    /** Why a function is believed to start here, in words such as {@code call-frame} and {@code pointer}. */
    public List<String> evidence() {
        return program().evidence(entry()).stream().map(Function::nameOf).toList();
    }

    private static String nameOf(Evidence reason) {
        return switch (reason) {
            case ENTRY_POINT -> "entry-point";
            case MAIN -> "main";
            case SYMBOL -> "symbol";
            case FUNCTION_TABLE -> "function-table";
            case CALL_FRAME -> "call-frame";
            case CALL -> "call";
            case TAIL_CALL -> "tail-call";
            case POINTER -> "pointer";
            case INITIALISER -> "initialiser";
            case RESOLVER -> "resolver";
            case GAP -> "gap";
        };
    }

    /** Whether edges of the function, or landings of the exceptions that pass it, may be missing. */
    public boolean isUnresolved() {
        return frame.isUnresolved();
    }

    /** Why it is unresolved, in words such as {@code damaged-call-frame}. Empty if it is not. */
    public List<String> doubts() {
        return frame.doubts().stream().map(Function::inWords).toList();
    }

    private static String inWords(Doubt doubt) {
        return switch (doubt) {
            case UNRESOLVED_TRANSFER -> "unresolved-transfer";
            case UNDECODABLE_CODE -> "undecodable-code";
            case DAMAGED_CALL_FRAME -> "damaged-call-frame";
            case DAMAGED_EXCEPTION_TABLE -> "damaged-exception-table";
            case DAMAGED_LOADER_TABLE -> "damaged-loader-table";
            case LIMIT -> "limit";
            case FAILED_PASS -> "failed-pass";
        };
    }

    /** Whether a call of the function may return. One that cannot may still throw. */
    public boolean returns() {
        return program().returns(entry());
    }

    /** The types that can unwind out of the function. */
    public List<ExceptionType> thrownTypes() {
        return analysis.typesOf(analysis.exceptions.possible().summaries().leaving(frame));
    }

    public int instructionCount() {
        return frame.function().instructionCount();
    }

    /** By address, so a cold part may come before the entry. */
    public List<Block> blocks() {
        return View.list(frame.function().blockCount(), index -> new Block(this, index));
    }

    /** The rows of the function's exception tables that have a pad, by address. */
    public List<TryRange> tryRanges() {
        return TryRange.of(this);
    }

    /** Where the instruction at {@code address} is in the source, if the debug information says. */
    public Optional<SourceLocation> sourceAt(long address) {
        DebugInfo debugInfo = frame.module().targets().debugInfo();
        return debugInfo == null ? Optional.empty() : SourceLocation.of(debugInfo.framesAt(address));
    }

    boolean hasSymbol(String name) {
        return symbols().stream().anyMatch(each -> each.name().equals(name))
                || symbol().filter(name::equals).isPresent()
                || (name.startsWith("sub_") && name.equals(placeholder()));
    }

    boolean readsAs(String name) {
        String wanted = name.replace(" ", "");
        for (Symbol symbol : symbols()) {
            if (spells(Names.demangle(symbol.name()), wanted)
                    || spells(Names.withoutParameters(symbol.name()), wanted)) {
                return true;
            }
        }
        return false;
    }

    private static boolean spells(String demangled, String wanted) {
        String compact = demangled.replace(" ", "");
        return compact.equals(wanted) || compact.replace("[abi:cxx11]", "").equals(wanted);
    }

    private List<Symbol> symbols() {
        return program().image().symbols().at(entry());
    }

    Predecessors predecessors() {
        Predecessors known = predecessors;
        if (known == null) {
            known = new Predecessors(frame.function());
            predecessors = known;
        }
        return known;
    }

    /** Decodes the instructions that start from {@code start} up to {@code end}. */
    List<Instruction> instructions(long start, long end) {
        return frame.module().workers().with(worker -> {
            List<Instruction> instructions = new ArrayList<>();
            for (long address = start; address < end; ) {
                int length = worker.decoder().decode(address).length;
                instructions.add(
                        new Instruction(address, length, worker.decoder().format()));
                address += length;
            }
            return instructions;
        });
    }

    Program program() {
        return frame.module().program();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Function function && frame == function.frame;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(entry());
    }

    @Override
    public String toString() {
        return name();
    }
}
