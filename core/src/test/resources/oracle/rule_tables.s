# What the exception tables of generated frames are written with.

# A row of the call-site table. The action is 0 for a plain cleanup, else one more than the offset of its first record.
.macro row name, start, end, pad, action
  .uleb128 \start - \name, \end - \start
  .ifc \pad, none
    .uleb128 0
  .else
    .uleb128 \pad - \name
  .endif
  .uleb128 \action
.endm

  .section .note.GNU-stack, "", @progbits
  .section .data.rel.ro, "aw"
  .balign 8
personality:
  .quad __gxx_personality_v0
