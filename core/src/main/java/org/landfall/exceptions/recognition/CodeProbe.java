package org.landfall.exceptions.recognition;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.ir.Abi;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.values.Point;
import org.landfall.values.Term;
import org.landfall.values.Value;

/** Queries on a program's direct calls and their arguments, for recognising a runtime without symbols. */
final class CodeProbe {
    /** No function of a runtime takes what matters here in a later argument. */
    static final int MAX_ARGUMENTS = 6;

    private static final int MAX_VALUES = 256;
    private static final long LOW_WORD = 0xffff_ffffL;

    /** The call or tail call that ends a block. */
    record Transfer(FunctionCfg function, int block) {
        long caller() {
            return function.entry();
        }

        long callee() {
            return function.onlyCallee(block);
        }
    }

    final Program program;
    final FunctionModels models;
    final Abi abi;
    final WorkerContext worker;
    private final Map<Long, List<Transfer>> callsTo = new HashMap<>();
    private final Map<Long, FunctionValues> values = new HashMap<>();

    CodeProbe(Program program, WorkerContext worker) {
        this.program = program;
        this.worker = worker;
        models = program.code().models();
        abi = program.code().abi();
    }

    /** The calls of one known function or import each. */
    List<Transfer> callsIn(long entry) {
        return transfers(entry)
                .filter(call -> call.callee() != 0 && !readsProgramCounter(call.callee()))
                .toList();
    }

    /** Position-independent x86-32 code calls a function that only gives back its own return address. */
    private boolean readsProgramCounter(long entry) {
        FunctionCfg function = abi.arguments().isEmpty() ? program.functionAt(entry) : null;
        return function != null && function.instructionCount() == 2 && function.flow(0) == FlowKind.RETURN;
    }

    /** The calls and tail calls through pointers. */
    List<Transfer> pointerCallsIn(long entry) {
        return transfers(entry)
                .filter(call -> {
                    Indirect how = call.function().indirect(call.block());
                    return how != null && how.callsOthers() && how.status() != Indirect.Status.UNRESOLVED;
                })
                .toList();
    }

    /** The last instruction of each block. */
    Stream<Transfer> transfers(long entry) {
        FunctionCfg function = program.functionAt(entry);
        return function == null
                ? Stream.empty()
                : IntStream.range(0, function.blockCount()).mapToObj(block -> new Transfer(function, block));
    }

    List<Transfer> callsTo(long callee) {
        if (callsTo.isEmpty()) {
            for (FunctionCfg function : program.functions()) {
                for (Transfer call : callsIn(function.entry())) {
                    callsTo.computeIfAbsent(call.callee(), key -> new ArrayList<>(2))
                            .add(call);
                }
            }
        }
        return callsTo.getOrDefault(callee, List.of());
    }

    List<Long> callers(long callee) {
        return callsTo(callee).stream().map(Transfer::caller).distinct().toList();
    }

    List<Long> callees(long entry) {
        return callsIn(entry).stream().map(Transfer::callee).distinct().toList();
    }

    /** The functions and imports with a role, by address. */
    List<Long> withRole(Role role) {
        return models.withRole(role);
    }

    /** The calls of the functions and imports with a role. */
    List<Transfer> callsTo(Role role) {
        return withRole(role).stream().flatMap(each -> callsTo(each).stream()).toList();
    }

    boolean calls(long entry, Role role) {
        return callees(entry).stream().anyMatch(callee -> models.roleAt(callee) == role);
    }

    int blockCount(long entry) {
        FunctionCfg function = program.functionAt(entry);
        return function == null ? 0 : function.blockCount();
    }

    /** Whether {@code entry} is a function of the file that has no role yet. */
    boolean isUnknown(long entry) {
        return program.indexOf(entry) >= 0 && models.roleAt(entry) == Role.NONE;
    }

    void recognise(long entry, Role role, boolean returns) {
        if (isUnknown(entry)) {
            models.recognise(entry, FunctionModel.of(role, returns));
        }
    }

    /** The state at a transfer, in terms of the function's entry. */
    Point at(Transfer transfer) {
        return valuesOf(transfer).fromEntry(transfer.block());
    }

    /** The state at a transfer, in terms of the start of its block. */
    Point near(Transfer transfer) {
        return valuesOf(transfer).at(transfer.block(), point -> true);
    }

    /** The number that a register holds at a transfer, if it is a constant. */
    OptionalLong numberIn(Transfer transfer, int register) {
        Point point = valuesOf(transfer)
                .at(transfer.block(), near -> near.register(register).number().isPresent());
        return point.register(register).number();
    }

    private FunctionValues valuesOf(Transfer transfer) {
        return values.computeIfAbsent(
                transfer.caller(), key -> new FunctionValues(program.code(), transfer.function(), worker));
    }

    /** The function of the file that {@code value} points to, or 0. */
    long functionIn(Value value) {
        long address = value.number().orElse(0);
        return program.indexOf(address) >= 0 ? address : 0;
    }

    /** Whether the caller passes its own parameter on as the argument with this number. */
    boolean passes(Transfer call, int parameter, int argument) {
        return parametersIn(at(call).argument(argument)).contains(parameter);
    }

    /** The parameters that {@code value} can be, counted from 0. */
    Set<Integer> parametersIn(Value value) {
        Set<Integer> parameters = new TreeSet<>();
        alternatives(value).forEach(term -> parameters.add(parameterNumber(term)));
        parameters.remove(-1);
        return parameters;
    }

    private int parameterNumber(Term term) {
        if (term.is(Term.Kind.INITIAL)) {
            return abi.arguments().indexOf((int) term.number());
        } else if (!term.is(Term.Kind.LOAD) || !isOnStack(term.left())) {
            return -1;
        }
        long above = (int) bare(term.left()).offset() - (long) abi.returnAddressSize();
        long number = abi.arguments().size() + above / abi.wordSize();
        return above >= 0 && number < MAX_ARGUMENTS ? (int) number : -1;
    }

    boolean isOnStack(Term address) {
        return isInitial(baseOf(address), abi.stackPointer());
    }

    static boolean isInitial(Term term, int register) {
        return term.is(Term.Kind.INITIAL) && term.number() == register;
    }

    /** What {@code value} is on each path. A value that was spilled is taken to come back unchanged. */
    static List<Term> alternatives(Value value) {
        List<Term> terms = new ArrayList<>();
        Set<Term> seen = new HashSet<>();
        Deque<Value> pending = new ArrayDeque<>(value.cases());
        while (!pending.isEmpty() && seen.size() < MAX_VALUES) {
            Value next = pending.poll();
            Term term = bare(next.term());
            if (!seen.add(term)) {
                continue;
            }
            if (term.is(Term.Kind.PHI) || term.is(Term.Kind.SELECT)) {
                pending.addAll(next.with(term).cases());
            } else {
                terms.add(term);
            }
        }
        return terms;
    }

    /** The pointer that an address is a constant distance from. */
    static Term baseOf(Term address) {
        return bare(bare(address).base());
    }

    /** Without the marks of a spill and the wrapping of 32-bit arithmetic. */
    static Term bare(Term term) {
        Term inner = term;
        while (inner.is(Term.Kind.STALE)
                || (inner.isWithConstant(Term.Kind.AND) && inner.right().number() == LOW_WORD)) {
            inner = inner.left();
        }
        return inner;
    }

    /** Whether the function's own instructions write memory other than through the stack pointer. */
    boolean writesMemory(long entry) {
        return transfers(entry).anyMatch(each -> writesMemory(each.function(), each.block()));
    }

    private boolean writesMemory(FunctionCfg function, int block) {
        for (long address = function.start(block); address < function.end(block); ) {
            address = worker.decoder().decode(address).next();
            Ops ops = worker.lowered();
            boolean writes = false;
            boolean usesStack = false;
            for (int index = 0; index < ops.size(); index++) {
                writes |= ops.op(index) == Op.STORE || ops.op(index) == Op.CLOBBER;
                usesStack |= ops.op(index) == Op.GET && ops.registerOf(index) == abi.stackPointer();
            }
            if (writes && !usesStack) {
                return true;
            }
        }
        return false;
    }

    /** The address that occurs most often, the lowest among equals; 0 if there is none. */
    static long commonest(Stream<Long> votes) {
        Map<Long, Integer> counts = new TreeMap<>();
        votes.forEach(vote -> counts.merge(vote, 1, Integer::sum));
        return counts.entrySet().stream()
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0L);
    }
}
