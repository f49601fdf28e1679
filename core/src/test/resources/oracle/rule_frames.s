# The macros of the frames that rule_driver.cc unwinds. A frame gets its level in the chain, fills the callee-saved
# registers with values of its own, and calls the next link. Its pads report to the driver and then resume.

.macro note_registers base
  .set offset, 0
  .irp name, rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15
    mov %\name, offset+\base
    .set offset, offset + 8
  .endr
.endm

.macro pad label
\label:
  note_registers at_pad(%rip)
  lea \label(%rip), %rdi
  call landed
  mov %rax, %rdi
\label\()_resume:
  call _Unwind_Resume@PLT
\label\()_end:
  ud2
.endm

.macro frame name, has_table, unused
  .text
  .type \name, @function
\name:
  .cfi_startproc
  .if \has_table
    .cfi_personality 0x9b, personality
    .cfi_lsda 0x1b, .L\name\()_table
  .endif
  mov %rdi, %rax
  shl $7, %rax
  mov salt(%rip), %rcx
  add %rax, %rcx
  .irp saved, rbx, rbp, r12, r13, r14, r15
    push %\saved
    .cfi_adjust_cfa_offset 8
    .cfi_rel_offset %\saved, 0
    inc %rcx
    mov %rcx, %\saved
  .endr
  push %rax
  .cfi_adjust_cfa_offset 8
  note_registers at_call(%rax)
  inc %rdi
.L\name\()_call:
  call *chain(,%rdi,8)
.L\name\()_return:
  ud2
  pad .L\name\()_first
  pad .L\name\()_second
  .cfi_endproc
  .size \name, . - \name
.endm
