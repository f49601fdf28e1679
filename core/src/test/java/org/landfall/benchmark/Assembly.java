package org.landfall.benchmark;

import java.util.ArrayList;
import java.util.List;

/** Writes x86-64 assembly as a C++ compiler would, with call frames, LSDAs and type descriptors, but at any size. */
final class Assembly {
    private static final String PRELUDE = """
            .section .note.GNU-stack,"",@progbits
            .data
            personality: .quad __gxx_personality_v0
            choice: .long 0
            """;

    private final StringBuilder text = new StringBuilder(PRELUDE);
    private final List<String> callSites = new ArrayList<>();
    private final List<String> pads = new ArrayList<>();
    private String function = "";
    private List<Integer> caught = List.of();
    private int labels;

    void add(String instructions) {
        text.append(instructions).append('\n');
    }

    String newLabel() {
        return ".L" + labels++;
    }

    /** Defines class number {@code type}, which has no base. */
    void defineClass(int type) {
        String name = "C" + type;
        add(".section .rodata; name" + type + ": .asciz \"" + name.length() + name + "\"");
        add(".section .data.rel.ro,\"aw\"; .balign 8");
        add("type" + type + ": .quad _ZTVN10__cxxabiv117__class_type_infoE+16, name" + type);
    }

    /** Starts a function. Its {@link #tryCall}s catch the classes in {@code handlers}. */
    void begin(String name, List<Integer> handlers) {
        function = name;
        caught = handlers;
        add(".text; .type " + name + ",@function; " + name + ": .cfi_startproc");
        add(".cfi_personality 0x9b,personality; .cfi_lsda 0x1b,.Llsda" + name);
        add("push %rbx; .cfi_def_cfa_offset 16; .cfi_offset 3,-16");
    }

    void call(String callee) {
        callSite(callee, "0", 0);
    }

    /** A call in the scope of an object with a destructor. */
    void callWithCleanup(String callee) {
        String pad = newLabel();
        callSite(callee, pad + "-" + function, 0);
        pads.add(pad + ": mov %rax,%rdi; incl choice(%rip)");
    }

    /** A call in a try block, whose handlers continue after it. */
    void tryCall(String callee) {
        String pad = newLabel();
        String handler = newLabel();
        String after = newLabel();
        callSite(callee, pad + "-" + function, 1);
        add("jmp " + after + "; " + pad + ": mov %rax,%rdi");
        for (int selector = 1; selector <= caught.size(); selector++) {
            add("cmp $" + selector + ",%rdx; je " + handler + "_" + selector);
        }
        call("_Unwind_Resume@PLT");
        for (int selector = 1; selector <= caught.size(); selector++) {
            add(handler + "_" + selector + ":");
            call("__cxa_begin_catch@PLT");
            call("__cxa_end_catch@PLT");
            add("jmp " + after);
        }
        add(after + ":");
    }

    void raise(int type) {
        add("mov $1,%edi");
        call("__cxa_allocate_exception@PLT");
        add("mov %rax,%rdi; lea type" + type + "(%rip),%rsi; xor %edx,%edx");
        call("__cxa_throw@PLT");
    }

    /** Runs {@code body} only if the program's argument count is {@code value}. */
    void when(int value, Runnable body) {
        String skip = newLabel();
        add("cmpl $" + value + ",choice(%rip); jne " + skip);
        body.run();
        add(skip + ":");
    }

    /** A switch on the argument count, with a table of offsets. */
    void switchOf(int cases) {
        String table = newLabel();
        String after = newLabel();
        add("mov choice(%rip),%eax; cmp $" + (cases - 1) + ",%eax; ja " + after);
        add("lea " + table + "(%rip),%rdx; movslq (%rdx,%rax,4),%rax; add %rdx,%rax; jmp *%rax");
        add(".section .rodata; .balign 4; " + table + ":");
        for (int index = 0; index < cases; index++) {
            add(".long " + table + "_" + index + "-" + table);
        }
        add(".text");
        for (int index = 0; index < cases; index++) {
            add(table + "_" + index + ": mov $" + index + ",%ebx; jmp " + after);
        }
        add(after + ":");
    }

    void leave() {
        add("xor %eax,%eax; pop %rbx; .cfi_def_cfa_offset 8; ret; .cfi_def_cfa_offset 16");
    }

    /** Writes the function's cleanup pads and its LSDA. */
    void end() {
        for (String pad : pads) {
            add(pad);
            call("_Unwind_Resume@PLT");
        }
        add(".cfi_endproc; .size " + function + ",.-" + function);
        add(".section .gcc_except_table,\"a\"; .Llsda" + function + ": .byte 0xff,0x1b; .uleb128 3f-1f");
        add("1: .byte 0x03; .uleb128 " + 13 * callSites.size());
        callSites.forEach(this::add);
        for (int selector = 1; selector <= caught.size(); selector++) {
            add(".sleb128 " + selector + "," + (selector < caught.size() ? 1 : 0));
        }
        for (int index = caught.size() - 1; index >= 0; index--) {
            add(".long type" + caught.get(index) + "-.");
        }
        add("3:");
        callSites.clear();
        pads.clear();
    }

    /** The function {@code main}, which calls {@code callee} and catches the classes in {@code handlers}. */
    void main(String callee, List<Integer> handlers) {
        add(".globl main");
        begin("main", handlers);
        add("mov %edi,choice(%rip)");
        tryCall(callee);
        leave();
        end();
    }

    /** Each row has 13 bytes: three numbers of 4, and the action. */
    private void callSite(String callee, String pad, int action) {
        String start = newLabel();
        add(start + ": call " + callee);
        callSites.add(".long " + start + "-" + function + ",5," + pad + "; .byte " + action);
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
