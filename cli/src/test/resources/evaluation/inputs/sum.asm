%macro step 1
  add rax, [rdi + 8 * %1]
%endmacro
global sum
extern done
section .data
name: db "sum", 0
      times 4 dd 1.5
section .text
sum:  xor eax, eax
.next: step 0
      step 1
      dec rsi
      jnz .next
      lea rdi, [rel name]
      jmp done
