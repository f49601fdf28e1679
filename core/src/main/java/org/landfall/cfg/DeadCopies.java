package org.landfall.cfg;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Evidence;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.query.Effects;
import org.landfall.cfg.survey.Fragment;
import org.landfall.cfg.survey.TakenAddresses;
import org.landfall.image.Layout;
import org.landfall.ir.Decoded;
import org.landfall.support.Range;
import org.landfall.support.Worklist;
import org.landfall.values.Mentions;

/**
 * Removes the old copies of the functions that BOLT has moved. They keep their code and their call frames, and lie
 * among the functions that it did not move, so a function there counts only if live code or data leads to it.
 */
public final class DeadCopies {
    private static final Set<Evidence> FROM_OUTSIDE =
            EnumSet.of(Evidence.ENTRY_POINT, Evidence.MAIN, Evidence.SYMBOL, Evidence.INITIALISER, Evidence.RESOLVER);

    private DeadCopies() {}

    public static Program removeFrom(Program program) {
        Range old = program.image().layout().find(Layout.Landmark.SUPERSEDED_TEXT);
        if (old == null) {
            return program;
        }
        List<Long> roots = new ArrayList<>(program.code().survey().pointers().targets());
        program.functions().stream()
                .map(FunctionCfg::entry)
                .filter(entry -> isLive(entry, old, program))
                .forEach(roots::add);
        Set<Long> live = program.code()
                .workers()
                .with(worker -> Set.copyOf(
                        Worklist.reach(roots, (entry, next) -> addReferences(entry, program, worker, next))));
        List<FunctionCfg> kept = program.functions().stream()
                .filter(function -> live.contains(function.entry()))
                .toList();
        Set<Fragment> used =
                kept.stream().flatMap(function -> function.parts().stream()).collect(Collectors.toSet());
        program.code().survey().fragments().stream()
                .filter(fragment -> !used.contains(fragment))
                .forEach(Fragment::forgetHandlers);
        return program.withFunctions(kept);
    }

    /** The old {@code _init} and {@code _fini} are in sections of their own, where only a search of gaps finds them. */
    private static boolean isLive(long entry, Range old, Program program) {
        Set<Evidence> evidence = program.evidence(entry);
        boolean isNew = !old.contains(entry) && !evidence.equals(Set.of(Evidence.GAP));
        return isNew || !Collections.disjoint(evidence, FROM_OUTSIDE);
    }

    private static void addReferences(long entry, Program program, WorkerContext worker, Consumer<Long> next) {
        FunctionCfg function = program.functionAt(entry);
        if (function == null) {
            return;
        }
        TakenAddresses taken = new TakenAddresses(program.image());
        for (int block = 0; block < function.blockCount(); block++) {
            for (int index = 0; index < function.calleeCount(block); index++) {
                next.accept(function.callee(block, index));
            }
            for (long address = function.start(block); address < function.end(block); ) {
                Decoded instruction = worker.decoder().decode(address);
                taken.note(instruction);
                address = instruction.next();
            }
        }
        taken.believeOffsets();
        if (program.code().abi().addressesInPairs()) {
            Effects effects = new Effects(program.code(), function, worker);
            Mentions mentions = worker.interpreter().mentions(function, effects, function.entryBlock());
            mentions.computed().forEach((long address) -> taken.noteAddress(address));
            mentions.accessed().forEach((long address) -> taken.noteAccess(address));
        }
        taken.code.forEach((long address) -> next.accept(address));
    }
}
