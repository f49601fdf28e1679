package org.landfall.exceptions.conditions;

import it.unimi.dsi.fastutil.ints.Int2ObjectArrayMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.symbolic.Atom;
import org.landfall.exceptions.symbolic.PathCondition;
import org.landfall.rtti.Type;

/**
 * The types that leave each frame under each guard, for one choice of edges. One thread fills it in; after that it only
 * answers.
 */
public final class GuardedExits {
    private static final int MAX_FEW_GUARDS = 12;

    /** The sites with conditions, times the guards of each frame. */
    private static final int WORK = 120_000;

    private static final class Exit {
        final int id;
        final Frame frame;
        final Guard guard;
        TypeSet leaving = TypeSet.EMPTY;

        Exit(int id, Frame frame, Guard guard) {
            this.id = id;
            this.frame = frame;
            this.guard = guard;
        }
    }

    private final Conditions conditions;
    private final TypeTable types;

    /** Beyond this many guards in one frame, a new one keeps only what it shares with another; beyond twice, nothing. */
    private final int fewGuards;

    private final int frameCount;
    private final TypeSet[] untracked;
    private final List<Exit> exits = new ArrayList<>();
    private final Int2ObjectMap<List<Exit>> byFrame = new Int2ObjectOpenHashMap<>();

    /** By site and the callee's exit, or by site and the complement of a type that starts there. */
    private final Long2IntMap crossings = new Long2IntOpenHashMap();

    private boolean isSolved;

    public GuardedExits(Graph graph, Conditions conditions) {
        this.conditions = conditions;
        types = graph.types;
        fewGuards = Math.max(1, Math.min(MAX_FEW_GUARDS, WORK / (1 + conditions.siteCount())));
        frameCount = graph.frames.size();
        untracked = new TypeSet[frameCount];
        Arrays.fill(untracked, TypeSet.EMPTY);
    }

    /** From here on, what was not met while solving has no guard, so that no answer depends on earlier questions. */
    public void finish() {
        isSolved = true;
    }

    /** Adds the passages of the types that start at the site. */
    public void addOwn(Site site, TypeSet own, List<Passage> passages) {
        Int2ObjectMap<TypeSet> byExit = new Int2ObjectArrayMap<>(2);
        for (int type : own.ids()) {
            int exit = remembered(site, ~type, () -> start(site, types.byId(type)));
            if (exit != Passage.NONE) {
                byExit.merge(exit, TypeSet.of(type), TypeSet::union);
            }
        }
        byExit.forEach((exit, starting) -> passages.add(new Passage(null, Passage.NONE, exit, starting)));
    }

    private int start(Site site, Type type) {
        return conditions.isTracked(site, type)
                ? exitOf(site.frame(), conditions.start(site, type))
                : site.frame().id();
    }

    /** Adds the passages of the types that leave one callee. */
    public void addFrom(Site site, Frame callee, List<Passage> passages) {
        if (!untracked[callee.id()].isEmpty()) {
            passages.add(new Passage(callee, callee.id(), site.frame().id(), untracked[callee.id()]));
        }
        List<Exit> own = byFrame.getOrDefault(callee.id(), List.of());
        // A function that calls itself adds to the list.
        for (int index = 0; index < own.size(); index++) {
            Exit below = own.get(index);
            int exit = below.leaving.isEmpty() ? Passage.NONE : cross(site, below.id);
            if (exit != Passage.NONE) {
                passages.add(new Passage(callee, below.id, exit, below.leaving));
            }
        }
    }

    /** The exit of the site's frame for what has left a callee by {@code below}, or {@link Passage#NONE}. */
    public int cross(Site site, int below) {
        if (below < frameCount) {
            return site.frame().id();
        }
        Exit from = exits.get(below - frameCount);
        return remembered(
                site, below, () -> exitOf(site.frame(), conditions.cross(site, from.guard, from.frame.module())));
    }

    private int remembered(Site site, int source, IntSupplier find) {
        long key = (long) site.id() << Integer.SIZE | Integer.toUnsignedLong(source);
        if (isSolved || crossings.containsKey(key)) {
            return crossings.getOrDefault(key, site.frame().id());
        }
        int exit = find.getAsInt();
        crossings.put(key, exit);
        return exit;
    }

    private int exitOf(Frame frame, @Nullable Guard guard) {
        if (guard == null) {
            return Passage.NONE;
        }
        List<Exit> own = byFrame.computeIfAbsent(frame.id(), (int key) -> new ArrayList<>(2));
        Exit known = find(own, guard);
        if (known != null) {
            return known.id;
        }
        Guard kept = own.size() < fewGuards ? guard : widened(guard, own);
        return Objects.requireNonNullElseGet(find(own, kept), () -> add(frame, kept, own)).id;
    }

    private static @Nullable Exit find(List<Exit> own, Guard guard) {
        for (Exit exit : own) {
            if (exit.guard.equals(guard)) {
                return exit;
            }
        }
        return null;
    }

    private Exit add(Frame frame, Guard guard, List<Exit> own) {
        Exit exit = new Exit(frameCount + exits.size(), frame, guard);
        exits.add(exit);
        own.add(exit);
        return exit;
    }

    private Guard widened(Guard guard, List<Exit> own) {
        List<Atom> atoms = guard.condition().common();
        List<Atom> shared = own.stream()
                .map(exit -> exit.guard.condition().common().stream()
                        .filter(atoms::contains)
                        .toList())
                .max(Comparator.comparingInt(List::size))
                .orElseThrow();
        Guard weaker = new Guard(new PathCondition(List.of(shared)), guard.demand());
        return own.size() < 2 * fewGuards || find(own, weaker) != null ? weaker : guard.weakest();
    }

    /** Records that types leave by an exit, and returns whether any is new there. */
    public boolean leave(int exit, TypeSet leaving) {
        TypeSet before = exit < frameCount ? untracked[exit] : exits.get(exit - frameCount).leaving;
        if (exit < frameCount) {
            untracked[exit] = before.union(leaving);
        } else {
            exits.get(exit - frameCount).leaving = before.union(leaving);
        }
        return !before.containsAll(leaving);
    }

    public boolean isTracked(int exit) {
        return exit >= frameCount;
    }

    /** Whether the callers of the exit's frame leave its guard open. This matters where an exception ends below them. */
    public boolean mayHold(int exit) {
        Exit found = exit < frameCount ? null : exits.get(exit - frameCount);
        return found == null || conditions.mayHold(found.frame, found.guard);
    }
}
