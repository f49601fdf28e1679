package org.landfall.damage;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.landfall.support.BadFileException;

/** What can be fuzzed: a reader, and the parts of a binary that it reads. */
enum Target {
    ELF(Victim.HEADERS + "|\\.(dyn|rel|gnu\\.|hash|note|symtab|shstrtab).*"),
    FRAMES("\\.eh_frame.*"),
    LSDA("\\.gcc_except_table"),
    RTTI("\\.data\\.rel\\.ro|\\.rodata|\\.rela?\\.dyn"),
    DWARF("\\.debug_(?!str|line_str|aranges).*"),
    /** Its input is a name, not a binary. */
    DEMANGLER(""),
    /** The whole analysis, of damaged code and of the data that code refers to. */
    CODE("\\.(text|plt.*|rodata|data.*|got.*)"),
    /** The whole analysis, of damaged tables. */
    TABLES(Victim.HEADERS + "|\\.(dynamic|dynsym|rel.*|symtab|eh_frame.*|gcc_except_table)"),
    /** The whole analysis, with damaged types. */
    TYPES("\\.debug_(info|abbrev)");

    final String parts;

    Target(String parts) {
        this.parts = parts;
    }

    void run(byte[] bytes) throws IOException {
        try {
            switch (this) {
                case ELF -> Exercise.elf(bytes);
                case FRAMES -> Exercise.frames(bytes);
                case LSDA -> Exercise.lsdas(bytes);
                case RTTI -> Exercise.rtti(bytes);
                case DWARF -> Exercise.dwarf(bytes);
                case DEMANGLER -> Exercise.demangler(new String(bytes, StandardCharsets.UTF_8));
                case CODE, TABLES, TYPES -> Exercise.analysis(bytes);
            }
        } catch (BadFileException refused) {
            // A plain refusal is a correct answer.
        }
    }
}
