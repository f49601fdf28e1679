package org.landfall.exceptions.graph;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.Callee;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.pads.FunctionEhInfo;
import org.landfall.support.DepthFirst;
import org.landfall.support.IntWorklist;
import org.landfall.support.Worklist;

/** The call graph that exceptions travel on: a frame for each function of each module, and the junctions. */
public final class Graph {
    public final List<LoadedModule> modules;
    public final TypeTable types = new TypeTable();

    /** The classes with vtables. They have a table of their own, so that sets of thrown types stay short. */
    public final TypeTable classes = new TypeTable();

    public final List<Frame> frames = new ArrayList<>();
    private final IdentityHashMap<LoadedModule, Integer> firstFrames = new IdentityHashMap<>();
    public int siteCount;

    /** What an {@code exception_ptr} can hold without any handler having captured it. */
    public TypeSet pointed = TypeSet.EMPTY;

    /** The same, for each call that makes a pointer. */
    public final Map<Callee, TypeSet> pointedAt = new HashMap<>();

    private Graph(List<LoadedModule> modules) {
        this.modules = modules;
    }

    /** A frame for each function, as yet without sites. */
    public static Graph of(List<LoadedModule> modules) {
        Graph graph = new Graph(modules);
        modules.forEach(graph::addFrames);
        return graph;
    }

    private void addFrames(LoadedModule module) {
        firstFrames.put(module, frames.size());
        Code code = module.program().code();
        List<FunctionCfg> functions = module.program().functions();
        List<FunctionEhInfo> ehInfo =
                code.workers().map(functions, (worker, function) -> new FunctionEhInfo(code, function, worker));
        for (int index = 0; index < functions.size(); index++) {
            frames.add(new Frame(frames.size(), module, functions.get(index), ehInfo.get(index)));
        }
    }

    public List<Frame> framesOf(LoadedModule module) {
        int first = Objects.requireNonNull(firstFrames.get(module));
        return List.copyOf(
                frames.subList(first, first + module.program().functions().size()));
    }

    public @Nullable Frame frameAt(LoadedModule module, long entry) {
        int index = module.program().indexOf(entry);
        return index < 0 ? null : frames.get(Objects.requireNonNull(firstFrames.get(module)) + index);
    }

    public void addPointed(Site site, TypeSet types) {
        pointed = pointed.union(types);
        pointedAt.merge(placeOf(site), types, TypeSet::union);
    }

    /** The site as tracing names it. */
    public Callee placeOf(Site site) {
        return new Callee(modules.indexOf(site.frame().module()), site.address());
    }

    /** A new junction, whose one site the caller fills in and adds. */
    public Frame newJunction(LoadedModule module) {
        Frame junction = new Frame(frames.size(), module, null, null);
        frames.add(junction);
        return junction;
    }

    public void add(Site site) {
        site.id = siteCount++;
        site.frame().sites.add(site);
        for (Frame callee : site.callees()) {
            callee.callers.add(site);
        }
        for (Frame callee : site.callees(Tier.LIKELY)) {
            callee.likelyCallers.add(site);
            callee.arrives |= !callee.isJunction()
                    && (site.dependsOnCaller(Tier.LIKELY)
                            || (site.frame().isOnlyLikely() && !site.frame().isGuessed()));
        }
    }

    /** The ids of all frames in reverse postorder along the edges from callees to callers. */
    public int[] calleesFirst(Tier tier) {
        IntArrayList postorder = new IntArrayList(frames.size());
        BitSet seen = new BitSet();
        IntPredicate mark = DepthFirst.marking(seen);
        for (int root = 0; root < frames.size(); root = seen.nextClearBit(root)) {
            DepthFirst.search(
                    root,
                    id -> frames.get(id).callers(tier).size(),
                    (id, index) -> frames.get(id).callers(tier).get(index).frame().id,
                    mark,
                    postorder);
        }
        return IntArrays.reverse(postorder.toIntArray());
    }

    /** Adds to {@code reached} the id of every frame that {@code root} can call, and its own. */
    public void reach(Frame root, BitSet reached) {
        IntWorklist ids = new IntWorklist(reached);
        ids.add(root.id);
        ids.drain(id -> {
            for (Site site : frames.get(id).sites) {
                for (Frame callee : site.callees()) {
                    ids.add(callee.id);
                }
            }
        });
    }

    /** The frames that calls join {@code own} to in either direction, after {@code own} themselves. */
    public static List<Frame> connectedTo(List<Frame> own) {
        return Worklist.reach(own, (frame, next) -> {
            frame.sites.forEach(site -> Arrays.asList(site.callees()).forEach(next));
            frame.sites.forEach(site -> Arrays.asList(site.callees(Tier.LIKELY)).forEach(next));
            frame.likelyCallers.forEach(caller -> next.accept(caller.frame()));
            frame.callers.forEach(caller -> next.accept(caller.frame()));
        });
    }
}
