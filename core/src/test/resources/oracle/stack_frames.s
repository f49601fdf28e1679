# The macros of the frames that stack_driver.cc runs. A frame calls one function. Its pads resume after a cleanup, and
# exit with status 0 for any other selector.

.macro pad label
\label:
  mov %rax, %rdi
  test %edx, %edx
  jz \label\()_resume
  call __cxa_begin_catch@PLT
  xor %edi, %edi
  call _exit@PLT
\label\()_resume:
  call _Unwind_Resume@PLT
\label\()_end:
  ud2
.endm

.macro frame name, has_table, callee
  .text
  .globl \name
  .type \name, @function
\name:
  .cfi_startproc
  .if \has_table
    .cfi_personality 0x9b, personality
    .cfi_lsda 0x1b, .L\name\()_table
  .endif
  push %rax
  .cfi_adjust_cfa_offset 8
.L\name\()_call:
  call \callee
.L\name\()_return:
  ud2
  pad .L\name\()_first
  pad .L\name\()_second
  .cfi_endproc
  .size \name, . - \name
.endm
