package org.landfall.cfg.survey;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.machine.Workers;
import org.landfall.image.Image;
import org.landfall.ir.Decoded;
import org.landfall.support.Lazy;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Sorted;
import org.landfall.unwind.UnwindInfo;

/** The result of the linear sweep: an image's fragments, and the addresses that its code and data refer to. */
public final class Survey {
    private static final int FRAMES_PER_JOB = 256;

    /** How many bytes of other fields may come before the first function in a table of structures. */
    private static final int TABLE_HEADER = 128;

    private final List<Fragment> fragments;
    private final long[] starts;
    private final Map<Fragment, List<Sweep.Exit>> arrivals = new HashMap<>();
    private final Map<Fragment, List<Sweep.Exit>> exits = new HashMap<>();
    private final CodePointers pointers;
    private final List<Range> gaps;
    public final long[] called;

    /** What some fragment ends in a call of, which is evidence that it does not return. */
    public final long[] calledLast;

    public final long[] taken;
    public final long[] takenByCode;

    /** The code addresses that code without call frames appears to take. */
    public final long[] takenByUnframedCode;

    public final long[] written;

    /** Whether code reaches addresses by offsets from the global offset table. */
    public final boolean usesGotOffsets;

    private final Lazy<long[]> functionPointers;
    private final long[] read;
    private long[] data;
    private long[] trustedData;
    private final boolean padsCoverTraps;
    private Interruptions interruptions = Interruptions.NONE;

    private Survey(Image image, Sweep sweep, CodePointers pointers, List<Range> gaps, boolean usesGotOffsets) {
        this.pointers = pointers;
        this.gaps = gaps;
        this.usesGotOffsets = usesGotOffsets;
        fragments = sweep.fragments;
        starts = fragments.stream().mapToLong(Fragment::start).toArray();
        sweep.exits.forEach(this::addExit);
        called = Sorted.of(sweep.called);
        calledLast = Sorted.of(sweep.calledLast);
        takenByCode = Sorted.of(sweep.framed.code);
        takenByUnframedCode = Sorted.of(sweep.unframed.code);
        taken = Sorted.union(takenByCode, pointers.targets().toLongArray());
        written = Sorted.union(sweep.framed.written.toLongArray(), sweep.unframed.written.toLongArray());
        read = Sorted.of(sweep.framed.read);
        long[] namedByCode = Sorted.union(sweep.framed.data.toLongArray(), sweep.unframed.data.toLongArray());
        data = Sorted.union(namedByCode, pointers.dataTargets().toLongArray());
        trustedData = image.positionIndependent() ? data : namedByCode;
        padsCoverTraps = sweep.padsCoverTraps;
        long[] objectStarts = trustedData;
        functionPointers = new Lazy<>(() -> pointers.targetsOutsideJumpTables(objectStarts, this::isLabel));
    }

    /** Sweeps all code once. {@code frames} are sorted by address. */
    public static Survey of(Image image, List<UnwindInfo> frames, Workers workers) {
        Ranges lazyBinding = workers.with(worker -> StubFrames.lazyBindingCode(image, worker));
        List<Range> gaps = gaps(image, frames, lazyBinding);
        Sweep sweep = sweep(image, StubFrames.without(frames, lazyBinding, image), gaps, workers);
        // Where stubs find the table in a register and calls push, all position-independent code measures from it.
        boolean alwaysFromGot =
                workers.abi().gotRegister() >= 0 && workers.abi().linkRegister() < 0;
        boolean usesGotOffsets = alwaysFromGot || sweep.framed.findsGot || sweep.unframed.findsGot;
        if (usesGotOffsets) {
            sweep.framed.believeOffsets();
            sweep.unframed.believeOffsets();
        }
        return new Survey(image, sweep, new CodePointers(image, frames), gaps, usesGotOffsets);
    }

    /** The first job, which has no frames, takes the gaps. */
    private static Sweep sweep(Image image, List<UnwindInfo> frames, List<Range> gaps, Workers workers) {
        List<List<UnwindInfo>> jobs = new ArrayList<>(List.of(List.of()));
        for (int first = 0; first < frames.size(); first += FRAMES_PER_JOB) {
            jobs.add(frames.subList(first, Math.min(frames.size(), first + FRAMES_PER_JOB)));
        }
        List<Sweep> sweeps = workers.map(jobs, (worker, job) -> {
            Sweep sweep = new Sweep(image, worker);
            job.forEach(sweep::add);
            if (job.isEmpty()) {
                gaps.stream()
                        .filter(gap -> gap.size() >= workers.abi().functionAlignment())
                        .forEach(sweep::addGap);
            }
            return sweep;
        });
        sweeps.stream().skip(1).forEach(sweeps.get(0)::absorb);
        return sweeps.get(0);
    }

    private static List<Range> gaps(Image image, List<UnwindInfo> frames, Ranges lazyBinding) {
        List<Range> covered = new ArrayList<>(image.layout().stubs().list());
        covered.addAll(lazyBinding.list());
        frames.forEach(frame -> covered.add(frame.range()));
        return image.layout().code().without(new Ranges(covered));
    }

    private void addExit(Sweep.Exit exit) {
        Fragment to = fragmentAt(exit.target());
        if (to != null) {
            arrivals.computeIfAbsent(to, key -> new ArrayList<>(2)).add(exit);
            exits.computeIfAbsent(exit.from(), key -> new ArrayList<>(2)).add(exit);
        }
    }

    /** By address. */
    public List<Fragment> fragments() {
        return fragments;
    }

    /** In the order of the unwind table. */
    public List<Fragment> fragmentsAsEmitted() {
        List<Fragment> emitted = new ArrayList<>(fragments);
        emitted.sort(Comparator.comparingInt(fragment -> fragment.unwindInfo().order()));
        return emitted;
    }

    public @Nullable Fragment fragmentAt(long address) {
        int index = Sorted.floor(starts, address);
        return index >= 0 && fragments.get(index).range().contains(address) ? fragments.get(index) : null;
    }

    private boolean isLabel(long address) {
        Fragment fragment = fragmentAt(address);
        return fragment != null && fragment.start() != address && fragment.startsInstruction(address);
    }

    /** Whether code takes {@code address}, or data holds it elsewhere than in a jump table. */
    public boolean isTakenAsFunction(long address) {
        return Sorted.contains(takenByCode, address) || Sorted.contains(functionPointers.get(), address);
    }

    /** The start of the first fragment above {@code address}. */
    public long nextFragment(long address) {
        return Sorted.after(starts, address);
    }

    /** The direct jumps into {@code fragment} from other fragments. */
    public List<Sweep.Exit> jumpsInto(Fragment fragment) {
        return arrivals.getOrDefault(fragment, List.of());
    }

    /** The direct jumps from {@code fragment} into other fragments. */
    public List<Sweep.Exit> jumpsOutOf(Fragment fragment) {
        return exits.getOrDefault(fragment, List.of());
    }

    /** The code that neither a call frame nor a section of import stubs covers. */
    public List<Range> gaps() {
        return gaps;
    }

    /** Says that all functions of a gap are known, so that it is not searched for more. */
    public void close(Range gap) {
        gaps.remove(gap);
    }

    public CodePointers pointers() {
        return pointers;
    }

    /** The sorted addresses that code or data refers to as data. Each is likely to start an object. */
    public long[] dataReferences() {
        return data;
    }

    /** Whether an instruction reads at just this address, which may then be a field or an element and start nothing. */
    public boolean isRead(long address) {
        return Sorted.contains(read, address);
    }

    /** The same without the words of data in a file at a fixed address, where three letters can pass for a pointer. */
    public long[] trustedDataReferences() {
        return trustedData;
    }

    /** Whether the instruction forms an address that code pointers follow closely, or may be a part of doing so. */
    public boolean mayNameTable(Decoded instruction) {
        if (usesGotOffsets || instruction.partialAddress) {
            return true;
        }
        boolean names = instruction.use != Decoded.Use.NONE;
        return (names && isNearPointers(instruction.reference))
                || (instruction.immediate != 0 && isNearPointers(instruction.immediate));
    }

    private boolean isNearPointers(long address) {
        long[] slots = pointers.slots();
        return slots.length > 0
                && address > slots[0] - TABLE_HEADER
                && Sorted.after(slots, address - 1) - address < TABLE_HEADER;
    }

    /** Only between rounds of exploration. */
    public void addDataReferences(long[] addresses) {
        long[] grown = Sorted.union(data, addresses);
        trustedData = trustedData == data ? grown : Sorted.union(trustedData, addresses);
        data = grown;
    }

    /** Whether instructions other than calls can reach pads: the file was built for that, or it is interrupted. */
    public boolean padsCoverTraps() {
        return padsCoverTraps || interruptions != Interruptions.NONE;
    }

    /** What the file's own signal handlers and threads are known to do. */
    public Interruptions interruptions() {
        return interruptions;
    }

    /** Only before functions are explored, or explored again. */
    public void setInterruptions(Interruptions found) {
        interruptions = found;
    }
}
