# The program's stack is laid out as it always was, and native code runs on it. Lifted functions keep their own frames
# on a host stack. Each thread has three words at the start of landfall.tls:
#    0  where the free part of the host stack begins; 0 while lifted code runs
#    8  the host stack in use
#   16  the thread's first host stack
.text

.macro landfall.function name
  .globl \name
  .hidden \name
  .type \name, @function
  .balign 16
\name:
.endm

# From lifted code to native code. On the stack: rax, the program's stack pointer, the target.
landfall.function landfall.native
  .cfi_startproc
  push %rbx
  .cfi_def_cfa_offset 16
  .cfi_offset %rbx, -16
  mov %rsp, %rbx
  .cfi_def_cfa_register %rbx
  mov 16(%rbx), %rax
  mov 24(%rbx), %r10
  lea 8(%r10), %rsp
  mov %rbx, %fs:landfall.tls@tpoff
  call *32(%rbx)
  movq $0, %fs:landfall.tls@tpoff
  mov %rbx, %rsp
  pop %rbx
  .cfi_def_cfa %rsp, 8
  .cfi_restore %rbx
  ret
  .cfi_endproc

# The same for setjmp and vfork: (first, second, stack pointer, target, buffer). This frame is gone by the second
# return, so the buffer keeps everything.
landfall.function landfall.twice
  .cfi_startproc
  .cfi_undefined %rip
  pop 0(%r8)
  mov %rsp, 8(%r8)
  mov %rbx, 16(%r8)
  mov %rbp, 24(%r8)
  mov %r12, 32(%r8)
  mov %r13, 40(%r8)
  mov %r14, 48(%r8)
  mov %r15, 56(%r8)
  mov %fs:landfall.tls@tpoff+8, %rax
  mov %rax, 64(%r8)
  mov %r8, %rbx
  mov %rsp, %rax
  lea 8(%rdx), %rsp
  mov %rax, %fs:landfall.tls@tpoff
  call *%rcx
  movq $0, %fs:landfall.tls@tpoff
  mov 64(%rbx), %rcx
  mov %rcx, %fs:landfall.tls@tpoff+8
  mov 56(%rbx), %r15
  mov 48(%rbx), %r14
  mov 40(%rbx), %r13
  mov 32(%rbx), %r12
  mov 24(%rbx), %rbp
  mov 8(%rbx), %rsp
  push 0(%rbx)
  mov 16(%rbx), %rbx
  ret
  .cfi_endproc

# The entry point has no return address; 0 tells the unwinder that the stack ends here.
.globl _start
_start:
  lea landfall.first(%rip), %r11
  xor %r10d, %r10d
  jmp .Lreturn.address.known

# From native code to the lifted function in r11. Its frame on the host stack:
#   0 rax, 8 the stack pointer, 16 no target: the function's arguments
#   24 the stack pointer again, 32 and 40 the thread's words, 56 the return address
landfall.function landfall.enter
  .cfi_startproc
  mov (%rsp), %r10
.Lreturn.address.known:
  mov %r10, -8(%rsp)
  mov %fs:landfall.tls@tpoff+8, %r10
  mov %r10, -16(%rsp)
  mov %fs:landfall.tls@tpoff, %r10
  mov %r10, -24(%rsp)
  test %r10, %r10
  jnz 1f
  sub $24, %rsp
  .cfi_def_cfa_offset 32
  call landfall.deeper
  add $24, %rsp
  .cfi_def_cfa_offset 8
1:
  movq $0, %fs:landfall.tls@tpoff
  and $-16, %r10
  sub $64, %r10
  mov %rax, 0(%r10)
  mov %rsp, 8(%r10)
  mov %rsp, 24(%r10)
  mov -24(%rsp), %rax
  mov %rax, 32(%r10)
  mov -16(%rsp), %rax
  mov %rax, 40(%r10)
  mov -8(%rsp), %rax
  mov %rax, 56(%r10)
  mov %r10, %rsp
  # Unwinders tell frames apart by their canonical frame address, so that is on the host stack, and the caller's stack
  # pointer has a rule of its own: DW_CFA_val_expression rsp, *(cfa - 40) + 8.
  .cfi_def_cfa_offset 64
  .cfi_escape 0x16, 7, 6, 0x09, 0xd8, 0x22, 0x06, 0x23, 8
  call *%r11
  mov 32(%rsp), %rdi
  mov 40(%rsp), %rsi
  mov 56(%rsp), %r11
  mov 24(%rsp), %r10
  mov %r11, (%r10)
  mov %r10, %rsp
  .cfi_def_cfa_offset 8
  .cfi_restore %rsp
  mov %rsi, %fs:landfall.tls@tpoff+8
  mov %rdi, %fs:landfall.tls@tpoff
  ret
  .cfi_endproc

# A new thread has no host stack, and a signal may interrupt lifted code anywhere in one. Both get the next stack, in
# r10. Every other register stays.
landfall.deeper:
  .cfi_startproc
  push %rbp
  .cfi_def_cfa_offset 16
  .cfi_offset %rbp, -16
  mov %rsp, %rbp
  .cfi_def_cfa_register %rbp
  and $-16, %rsp
  .irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r11
    push %\register
  .endr
  sub $128, %rsp
  .irp number, 0, 1, 2, 3, 4, 5, 6, 7
    movaps %xmm\number, 16*\number(%rsp)
  .endr
  call landfall.stack.next
  mov %rax, %r10
  .irp number, 0, 1, 2, 3, 4, 5, 6, 7
    movaps 16*\number(%rsp), %xmm\number
  .endr
  add $128, %rsp
  .irp register, r11, r9, r8, rdi, rsi, rdx, rcx, rax
    pop %\register
  .endr
  leave
  .cfi_def_cfa %rsp, 8
  ret
  .cfi_endproc

# (number, first, second, third, fourth), with -1 and 0 to follow. The C library's wrappers would change errno.
landfall.function landfall.syscall
  .cfi_startproc
  mov %rdi, %rax
  mov %rsi, %rdi
  mov %rdx, %rsi
  mov %rcx, %rdx
  mov %r8, %r10
  mov $-1, %r8
  xor %r9d, %r9d
  syscall
  ret
  .cfi_endproc

# Raises the signal of a failed division.
landfall.function landfall.fault
  .cfi_startproc
  xor %ecx, %ecx
  div %ecx
  ud2
  .cfi_endproc
