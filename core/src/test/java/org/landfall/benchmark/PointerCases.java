package org.landfall.benchmark;

import java.util.List;
import java.util.stream.IntStream;

/** The worst cases of pointer tracing: values that travel far, and values that all meet in one place. */
final class PointerCases {
    private PointerCases() {}

    static void chain(Assembly out, int size) {
        for (int index = 0; index < size; index++) {
            callback(out, "callback" + index);
            out.begin("f" + index, List.of());
            out.add("mov %rdi,%rbx");
            allocate(out);
            out.add("lea callback" + index + "(%rip),%rdx; mov %rdx,(%rax); mov %rbx,8(%rax); mov %rax,%rbx");
            out.when(1, () -> out.call("*(%rbx); nop; nop; nop"));
            out.add("mov %rbx,%rdi");
            out.call(index + 1 < size ? "f" + (index + 1) : "callback0");
            out.leave();
            out.end();
        }
    }

    static void sharedList(Assembly out, int size) {
        out.add(".data; .balign 8; head: .quad 0");
        for (int index = 0; index < size; index++) {
            callback(out, "method" + index);
            out.add(".section .data.rel.ro; .balign 8; .quad 0,0; table" + index + ": .quad method" + index);
            out.begin("add" + index, List.of());
            allocate(out);
            out.add("lea table" + index + "(%rip),%rdx; mov %rdx,(%rax); mov head(%rip),%rdx; mov %rdx,8(%rax)");
            out.add("mov %rax,head(%rip); mov %rax,%rbx");
            out.when(1, () -> callEach(out));
            out.leave();
            out.end();
        }
        out.begin("f0", List.of());
        IntStream.range(0, size).forEach(index -> out.call("add" + index));
        out.leave();
        out.end();
    }

    static void manyCalls(Assembly out, int size) {
        callback(out, "method");
        out.add(".section .data.rel.ro; .balign 8; .quad 0,0; table: .quad method");
        out.add(".data; .balign 8; closure: .quad method");
        out.begin("f0", List.of());
        out.add("sub $16,%rsp; .cfi_def_cfa_offset 32");
        for (int index = 0; index < size / 2; index++) {
            out.add(".data; object" + index + ": .quad table; pointer" + index + ": .quad object" + index + "; .text");
            out.add("mov pointer" + index + "(%rip),%rdi; mov (%rdi),%rax; lea method(%rip),%rdx; cmp (%rax),%rdx");
            out.call("*(%rax); nop; nop; nop");
            out.add("mov pointer" + index
                    + "(%rip),%rax; mov %rax,(%rsp); mov closure(%rip),%rax; mov %rax,8(%rsp); mov %rsp,%rdi");
            out.call("method");
            out.add("mov %rsp,%rdi");
            out.call("*8(%rsp); nop");
        }
        out.add("add $16,%rsp; .cfi_def_cfa_offset 16");
        out.leave();
        out.end();
    }

    private static void callEach(Assembly out) {
        String loop = out.newLabel();
        out.add(loop + ": mov %rbx,%rdi; mov (%rbx),%rax");
        out.call("*(%rax); nop; nop; nop");
        out.add("mov 8(%rbx),%rbx; test %rbx,%rbx; jne " + loop);
    }

    private static void allocate(Assembly out) {
        out.add("mov $16,%edi");
        out.call("malloc@PLT");
    }

    private static void callback(Assembly out, String name) {
        out.begin(name, List.of());
        out.when(1, () -> out.raise(0));
        out.leave();
        out.end();
    }
}
