package org.landfall.lift.program;

import org.landfall.format.elf.DynamicTable;
import org.landfall.format.elf.ElfFile;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.image.Segment;
import org.landfall.image.Symbol;
import org.landfall.lift.image.Contents;
import org.landfall.lift.image.Linkage;
import org.landfall.lift.image.RawRelocations;
import org.landfall.lift.image.Unliftable;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;
import org.landfall.lift.plan.LiftPlan;
import org.landfall.support.Hex;
import org.landfall.support.Range;

/** Does for the image what the loader did for the original: relocations, protection, constructors and destructors. */
final class Startup {
    private static final int THREAD_POINTER_OFFSET = 18;
    private static final int READ = 1;
    private static final int WRITE = 2;
    private static final int EXECUTE = 4;
    private static final String MAIN_PARAMETERS = "i32 %count, ptr %arguments, ptr %environment";

    private final Image image;
    private final DynamicTable dynamic;
    private final Linkage linkage;
    private final Contents contents;
    private final RawRelocations raw;
    private final Body body = new Body();
    private final BasicBlock out = body.newBlock("entry");

    Startup(LiftPlan plan, Contents contents) {
        image = plan.image;
        dynamic = DynamicTable.of(image);
        linkage = plan.linkage;
        this.contents = contents;
        raw = new RawRelocations(image);
    }

    /** Patches the contents, and returns the functions that do the rest when the program starts and ends. */
    String write() {
        for (Segment segment : image.memory().segments()) {
            if (segment.executable()) {
                protect(segment.range(), READ | EXECUTE | (segment.writable() ? WRITE : 0));
            }
        }
        out.add("call void @landfall.prepare()");
        image.relocations().all().forEach(this::relocate);
        image.relocations().all().forEach(this::resolve);
        protectConstants();
        out.add(callArray(DynamicTable.PREINIT_ARRAY, DynamicTable.PREINIT_ARRAY_SIZE));
        out.end("ret void");
        Body.Written load = body.written(body.definition("internal void @landfall.load(" + MAIN_PARAMETERS + ")"));
        return String.join("\n", load.globals()) + "\n\n" + load.text() + constructors() + destructors();
    }

    private void relocate(Relocation relocation) {
        long address = relocation.address();
        if (image.isCode(address)) {
            throw new Unliftable("the loader changes its code at " + Hex.of(address));
        } else if (relocation.writesValue() && image.imports().contains(relocation.value())) {
            contents.patchPointer(address, linkage.intoImport(relocation.value(), raw.addendAt(address)));
        } else if (relocation.writesValue()) {
            contents.patchPointer(address, linkage.pointer(relocation.value()));
        } else if (relocation.kind() == Relocation.Kind.COPY) {
            copy(relocation);
        } else if (relocation.kind() == Relocation.Kind.OPAQUE) {
            threadLocal(address, raw.at(address));
        }
    }

    /** A copy relocation. The module exports the copy under the original's name, so libraries bind to it as before. */
    private void copy(Relocation relocation) {
        Symbol symbol = image.imports().at(relocation.value());
        if (symbol == null || !contents.holds(new Range(relocation.address(), relocation.address() + symbol.size()))) {
            throw new Unliftable("the copy relocation at " + Hex.of(relocation.address()) + " is damaged");
        }
        String version = symbol.version().isEmpty() ? "null" : string(symbol.version());
        out.add("call void @landfall.import(ptr " + linkage.pointer(relocation.address()) + ", i64 " + symbol.size()
                + ", ptr " + string(symbol.name()) + ", ptr " + version + ")");
    }

    private String string(String text) {
        String name = "@landfall.name." + Linkage.usable(text);
        body.declare(LlvmText.string(name, text));
        return name;
    }

    private void threadLocal(long address, RawRelocations.Entry entry) {
        if (entry.type() != THREAD_POINTER_OFFSET || entry.symbol() == 0) {
            throw new Unliftable("the relocation at " + Hex.of(address) + " has the unsupported type " + entry.type());
        }
        String name = "@" + Linkage.usable(raw.symbolName(entry));
        body.declare(name + " = external thread_local(initialexec) global i8");
        String variable = out.compute("ptrtoint ptr " + name + " to i64");
        String thread = out.compute("load i64, ptr addrspace(257) null");
        LlvmValue offset = out.compute(LlvmType.WORD, "sub i64 " + variable + ", " + thread);
        out.add("store " + out.word(offset.plus(entry.addend())) + ", ptr " + linkage.pointer(address));
    }

    private void resolve(Relocation relocation) {
        if (relocation.kind() == Relocation.Kind.RESOLVER) {
            String chosen = out.define("call ptr " + linkage.pointer(relocation.value()) + "()");
            out.add("store ptr " + chosen + ", ptr " + linkage.pointer(relocation.address()));
        }
    }

    private void protectConstants() {
        for (Segment segment : image.memory().segments()) {
            if (!segment.executable()) {
                protect(segment.range(), segment.writable() ? READ | WRITE : READ);
            }
        }
        Segment relro = ElfFile.of(image).segment(ElfFile.RELRO);
        if (relro != null && contents.holds(relro.range())) {
            protect(new Range(relro.address(), relro.range().end() & -Linkage.PAGE), READ);
        }
    }

    private void protect(Range range, int access) {
        long start = range.start() & -Linkage.PAGE;
        if (range.end() > start) {
            out.add("call void @landfall.protect(ptr " + linkage.pointer(start) + ", i64 " + (range.end() - start)
                    + ", i64 " + access + ")");
        }
    }

    private String array(long addressTag, long sizeTag) {
        long count = dynamic.get(sizeTag) / Long.BYTES;
        return "ptr " + linkage.pointer(dynamic.get(addressTag)) + ", i64 " + count;
    }

    private String callArray(long addressTag, long sizeTag) {
        return "call void @landfall.forwards(" + array(addressTag, sizeTag) + ", " + MAIN_PARAMETERS + ")";
    }

    private String callSingle(long tag, String arguments) {
        return dynamic.has(tag) ? "  call void " + linkage.pointer(dynamic.get(tag)) + "(" + arguments + ")\n" : "";
    }

    private String constructors() {
        return "\ndefine internal void @landfall.construct(" + MAIN_PARAMETERS + ") {\n"
                + callSingle(DynamicTable.INIT, MAIN_PARAMETERS)
                + "  " + callArray(DynamicTable.INIT_ARRAY, DynamicTable.INIT_ARRAY_SIZE) + "\n  ret void\n}\n";
    }

    private String destructors() {
        return "\ndefine internal void @landfall.destroy() {\n"
                + "  call void @landfall.backwards(" + array(DynamicTable.FINI_ARRAY, DynamicTable.FINI_ARRAY_SIZE)
                + ")\n"
                + callSingle(DynamicTable.FINI, "") + "  ret void\n}\n";
    }
}
