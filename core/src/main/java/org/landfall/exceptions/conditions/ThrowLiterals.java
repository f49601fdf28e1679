package org.landfall.exceptions.conditions;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.image.Image;
import org.landfall.ir.Decoded;
import org.landfall.rtti.Type;
import org.landfall.support.ByteReader;
import org.landfall.support.IntWorklist;

/**
 * Reads the string literals of throw expressions. They name a throw where addresses, symbols and inlining do not last.
 * An expression runs from the allocation of the exception to the throw, which several expressions may share.
 */
public final class ThrowLiterals {
    public static final List<List<String>> NONE = List.of(List.of());

    private static final String ALLOCATE = "__cxa_allocate_exception";
    private static final int MAX_BLOCKS = 512;
    private static final int MIN_LENGTH = 2;
    private static final int MAX_LENGTH = 200;

    private record Expression(TypeSet types, List<String> texts) {}

    private final IdentityHashMap<Site, List<Expression>> bySite = new IdentityHashMap<>();
    private final IdentityHashMap<FunctionCfg, Predecessors> predecessors = new IdentityHashMap<>();

    /** The literals of each expression that throws {@code type} at {@code site}; never an empty list. */
    public List<List<String>> of(Site site, Type type) {
        if (site.kind() != Site.Kind.THROW || site.frame().isJunction()) {
            return NONE;
        }
        List<List<String>> texts = bySite.computeIfAbsent(site, this::expressions).stream()
                .filter(expression -> expression.types().contains(type.id()))
                .map(Expression::texts)
                .distinct()
                .toList();
        return texts.isEmpty() ? NONE : texts;
    }

    /** The literals that the call's own block prepares, such as the message for a function that throws. */
    public static List<String> passedAt(Site site) {
        BitSet block = new BitSet();
        block.set(site.block());
        return textsIn(site, block);
    }

    static boolean hasNone(Frame frame) {
        BitSet all = new BitSet();
        all.set(0, frame.function().blockCount());
        return textsIn(frame.sites().get(0), all).isEmpty();
    }

    private List<Expression> expressions(Site site) {
        FunctionCfg function = site.frame().function();
        Image image = site.frame().module().image();
        IntPredicate allocates =
                block -> image.nameAt(function.onlyCallee(block)).equals(ALLOCATE);
        BitSet region = before(site, allocates);
        // Where the allocator has no name, the call before the throw is taken for the constructor.
        boolean named = region.stream().anyMatch(allocates);
        IntPredicate starts = named
                ? allocates
                : block -> block != site.block() && function.flow(block).isCall();
        BitSet blocks = named ? region : before(site, starts);
        List<Expression> expressions = new ArrayList<>();
        for (int start : blocks.stream().filter(starts).toArray()) {
            BitSet own = after(function, start, blocks, starts);
            TypeSet types = site.own(own::get);
            own.set(start, !named);
            expressions.add(new Expression(types, textsIn(site, own)));
        }
        return expressions;
    }

    /** The blocks that lead to the site, back to the nearest {@code starts}. */
    private BitSet before(Site site, IntPredicate starts) {
        Predecessors sources = predecessors.computeIfAbsent(site.frame().function(), Predecessors::new);
        BitSet seen = new BitSet();
        IntWorklist blocks = new IntWorklist(seen);
        blocks.add(site.block());
        blocks.drain(MAX_BLOCKS, block -> {
            if (!starts.test(block)) {
                sources.ordinary(block).forEach((int source) -> blocks.add(source));
            }
        });
        return seen;
    }

    private static BitSet after(FunctionCfg function, int start, BitSet region, IntPredicate starts) {
        IntPredicate inside = block -> region.get(block) && !starts.test(block);
        BitSet seen = new BitSet();
        function.reach(start, edge -> function.isOrdinary(edge) && inside.test(function.edgeTarget(edge)), seen);
        return seen;
    }

    private static List<String> textsIn(Site site, BitSet blocks) {
        return site.frame().module().workers().with(worker -> {
            Set<String> texts = new TreeSet<>();
            blocks.stream().forEach(block -> addTexts(site, block, worker, texts));
            return List.copyOf(texts);
        });
    }

    private static void addTexts(Site site, int block, WorkerContext worker, Set<String> texts) {
        FunctionCfg function = site.frame().function();
        Image image = site.frame().module().image();
        long address = function.start(block);
        while (address < function.end(block)) {
            Decoded instruction = worker.decoder().decode(address);
            long absolute = image.positionIndependent() ? 0 : instruction.immediate;
            String text = textAt(instruction.use == Decoded.Use.FORMS ? instruction.reference : absolute, image);
            if (text.length() >= MIN_LENGTH) {
                texts.add(text);
            }
            address = instruction.next();
        }
    }

    /** The start of the string at {@code address}, or nothing if something else is there. */
    static String textAt(long address, Image image) {
        boolean isData = address != 0 && image.layout().constant().contains(address) && !image.isCode(address);
        if (!isData || !image.memory().stores(address, 1) || holdsPointer(address, image)) {
            return "";
        }
        ByteReader reader = image.memory().at(address);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        while (reader.hasMore() && bytes.size() < MAX_LENGTH) {
            int next = reader.u8();
            if (next == 0) {
                break;
            } else if (next < ' ' && next != '\n' && next != '\t') {
                return "";
            }
            bytes.write(next);
        }
        return bytes.toString(StandardCharsets.UTF_8);
    }

    /** Whether a result of {@link #textAt} is all of its string. */
    static boolean isWhole(String text) {
        return text.getBytes(StandardCharsets.UTF_8).length < MAX_LENGTH;
    }

    /** The bytes of an address in a type descriptor or a vtable can look like text. */
    private static boolean holdsPointer(long address, Image image) {
        return image.relocationAt(address) != null
                || image.valueAt(address, image.wordSize()).stream().anyMatch(image.memory()::maps);
    }
}
