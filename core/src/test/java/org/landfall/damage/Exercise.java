package org.landfall.damage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.landfall.Analysis;
import org.landfall.Audit;
import org.landfall.Block;
import org.landfall.Ending;
import org.landfall.Finding;
import org.landfall.Flow;
import org.landfall.Function;
import org.landfall.InputException;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.StateGraph;
import org.landfall.ThrowSite;
import org.landfall.TryRange;
import org.landfall.demangle.Demangler;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.DebugInfo;
import org.landfall.dwarf.DeclarationIndex;
import org.landfall.dwarf.Signature;
import org.landfall.dwarf.Subprogram;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.image.Symbol;
import org.landfall.rtti.Descriptors;
import org.landfall.rtti.Matching;
import org.landfall.rtti.Types;
import org.landfall.rtti.Vtables;
import org.landfall.support.BadFileException;
import org.landfall.support.Range;
import org.landfall.support.Warnings;
import org.landfall.testing.Binaries;
import org.landfall.testing.Images;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.HandlerTable;
import org.landfall.unwind.dwarf.CallFrame;
import org.landfall.unwind.dwarf.CallFrames;

/** Puts one reader through all its work. Anything thrown, but a {@link BadFileException}, is a fault. */
final class Exercise {
    private static final Path FILE = Binaries.newFolder().resolve("damaged");
    private static final CallFrames.Stack ANY_STACK = new CallFrames.Stack(7, 8);
    private static final int MAX_DEMANGLED = 1 << 19;

    private Exercise() {}

    static Image load(byte[] bytes) throws BadFileException {
        return Images.load(FILE, ByteBuffer.wrap(bytes));
    }

    static void elf(byte[] bytes) throws BadFileException {
        Image image = load(bytes);
        image.file().buildId();
        image.initialisers();
        image.finalisers();
        image.symbols().all().forEach(symbol -> image.symbols().nameAt(symbol.address()));
        image.relocations()
                .all()
                .forEach(each -> image.importAt(image.pointerAt(each.address()).orElse(0)));
        for (Range code : image.layout().code().list()) {
            require(image.memory().stores(code.end() - 1, 1), "code lies outside the file");
        }
    }

    /** Reads every row, where an analysis reads only those that it needs. Returns the warnings. */
    static List<String> frames(byte[] bytes) throws BadFileException {
        Image image = load(bytes);
        for (CallFrame frame : CallFrames.read(image, ANY_STACK)) {
            frame.heightAt(frame.range().start());
            frame.heightAt(frame.range().end() - 1);
            image.warnings().reading("a frame", () -> require(!frame.rows().isEmpty(), "a frame has no row"));
        }
        return image.warnings().entries().stream().map(Warnings.Entry::message).toList();
    }

    static void lsdas(byte[] bytes) throws BadFileException {
        Image image = load(bytes);
        for (CallFrame frame : CallFrames.read(image, ANY_STACK)) {
            HandlerTable lsda = frame.readHandlers();
            for (CallSiteRecord site : lsda == null ? List.<CallSiteRecord>of() : lsda.callSites()) {
                require(site.pad() == 0 || image.isCode(site.pad()), "a pad is not code");
                require(
                        site.start() == site.end() || site.equals(lsda.forReturnAddress(site.end())),
                        "a row is hidden");
            }
        }
    }

    static void rtti(byte[] bytes) throws BadFileException {
        Image image = load(bytes);
        Types types = new Types();
        Descriptors descriptors = new Descriptors(image, types);
        long[] slots = image.relocations().all().stream()
                .mapToLong(Relocation::address)
                .sorted()
                .toArray();
        Vtables.find(image, slots);
        for (long slot : slots) {
            descriptors.at(slot);
        }
        for (int handler = 0; handler < types.count(); handler++) {
            for (int thrown = 0; thrown < types.count(); thrown++) {
                Matching.ofLibstdcxx().catches(types.byId(handler), types.byId(thrown));
                Matching.ofLibcxxabi().catches(types.byId(handler), types.byId(thrown));
            }
        }
    }

    /** Returns the warnings. */
    static List<String> dwarf(byte[] bytes) throws BadFileException {
        Image image = load(bytes);
        DebugInfo info = DebugInfo.of(image, List.of());
        if (info != null) {
            image.symbols().all().forEach(symbol -> info.framesAt(symbol.address()));
            image.warnings().reading(DebugInfo.SUBJECT, () -> declarations(info, image));
        }
        return image.warnings().entries().stream().map(Warnings.Entry::message).toList();
    }

    private static void declarations(DebugInfo info, Image image) {
        DeclarationIndex declarations = info.declarations(Set.of("qsort"), jobs -> jobs.forEach(Runnable::run));
        declarations.named("qsort").forEach(Exercise::visit);
        declarations.globals().forEach(global -> visit(global.type()));
        for (Symbol symbol : image.symbols().all()) {
            for (Subprogram function : declarations.at(symbol.address())) {
                visit(function.signature());
                function.parameters();
                function.body().locals().forEach(local -> visit(local.type()));
            }
        }
    }

    private static void visit(Signature signature) {
        require(!signature.key().isEmpty(), "a signature has no key");
        signature.parameters().forEach(parameter -> visit(parameter.target()));
    }

    private static void visit(DataType type) {
        require(type.size() >= 0, "a type has a negative size");
        type.members().forEach(member -> member.type().size());
        type.virtualMethods().forEach(Signature::key);
    }

    static void demangler(String name) {
        for (String text :
                List.of(Demangler.demangle(name), Demangler.demangleType(name), Demangler.withoutParameters(name))) {
            require(text.length() <= Math.max(MAX_DEMANGLED, name.length()), "a name is too long");
        }
    }

    /** The whole analysis, and every answer that it computes on demand. */
    static void analysis(byte[] bytes) throws IOException {
        Files.deleteIfExists(FILE); // earlier analyses may still map it
        Analysis analysis;
        try {
            analysis = Landfall.analyse(
                    Files.write(FILE, bytes), Options.defaults().withThreads(1));
        } catch (InputException refused) {
            return;
        }
        analysis.summary();
        analysis.functions().forEach(Exercise::visit);
        for (Finding finding : Audit.of(analysis).findings()) {
            finding.path();
            finding.fingerprint();
        }
        StateGraph.of(analysis).counts();
        analysis.warnings().forEach(warning -> require(!warning.contains("internal error"), warning));
    }

    private static void visit(Function function) {
        require(!function.name().isEmpty(), "a function has no name");
        function.parts();
        function.thrownTypes();
        for (Block block : function.blocks()) {
            block.edges();
            block.instructions();
            block.indirect();
            block.call().ifPresent(Exercise::visit);
        }
        for (TryRange range : function.tryRanges()) {
            range.clauses().forEach(range::typesReaching);
        }
    }

    private static void visit(ThrowSite site) {
        for (Flow flow : site.flows()) {
            flow.landings();
            flow.terminatesAt();
            for (Ending.Kind kind : Ending.Kind.values()) {
                flow.nearestEndings(kind, 1);
            }
        }
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new AssertionError(fault);
        }
    }
}
