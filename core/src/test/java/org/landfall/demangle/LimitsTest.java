package org.landfall.demangle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each shape is demangled at a modest size, which shows that it is well formed, and left alone at a hostile one. */
class LimitsTest {
    @ParameterizedTest
    @CsvSource({
        "_Z1f, P, i, '', ''",
        "_Z1f, A1_, i, '', ''",
        "_Z1f, PF, v, vE, ''",
        "_Z1f, PFv, i, E, ''",
        "_Z1f, 1AI, i, E, ''",
        "_Z1f, N1AI, i, EE, ''",
        "_Z1fI, J, i, E, Evv",
        "_Z1fIiEDT, ng, fp_, '', Ev",
        "_Z1fIiEDT, cl, fp_, E, Ev",
        "_Z1f, DTst, i, E, ''",
        "_Z, 1fIL_Z, 1a, EE, ''",
        "_Z, Z, 1fv, E1gv, ''",
        "_Z, Z1fvE, 1a, '', ''",
        "_Z, Thn8_, 1fv, '', ''",
        "_Z1f, N1AUl, i, E_E, ''",
        "_ZN1AUl, Tt, Ty, E, vE_E",
        "_ZN, 1a, 1a, '', E",
        "_Z1a, B1t, '', '', ''",
        "_Z, W1m, 1a, '', ''"
    })
    void deepNesting(String prefix, String open, String core, String close, String suffix) {
        assertDemangled(prefix + open.repeat(20) + core + close.repeat(20) + suffix);
        assertUnchanged(prefix + open.repeat(6_000) + core + close.repeat(6_000) + suffix);
    }

    @Test
    void depthThroughSubstitutions() {
        assertDemangled(pointerChain(20));
        assertUnchanged(pointerChain(5_000));
    }

    @Test
    void outputThatDoublesWithEachSubstitution() {
        assertDemangled("_Z1f1A" + doublings(0, 6));
        assertUnchanged("_Z1f1A" + doublings(0, 60));
    }

    @Test
    void longIdentifierRepeated() {
        String start = "_Z1f900" + "a".repeat(900);
        assertDemangled(start + "S_".repeat(10));
        assertUnchanged(start + "S_".repeat(1_000));
    }

    /** The search for the pack visits the whole pattern, while the empty pack at its end prints nothing. */
    @Test
    void workWithoutOutput() {
        assertDemangled("_Z1fIJEEvDpFv1A" + doublings(1, 6) + "T_E");
        assertUnchanged("_Z1fIJEEvDpFv1A" + doublings(1, 60) + "T_E");
    }

    @Test
    void lookaheadThatDoublesWithEachLevel() {
        assertUnchanged("_Z" + "N1AcvT_I".repeat(40) + "i" + "EE".repeat(40) + "v");
    }

    @Test
    void argumentThatRefersToItself() {
        assertUnchanged("_Z1fIT_EvT_");
        assertUnchanged("_Z1fIRT_EvRT_");
        assertUnchanged("_ZN1AcvT_IPT_EEv");
    }

    @Test
    void longInput() {
        assertDemangled("_Z1f" + "5Value".repeat(500));
        assertUnchanged("_Z1f" + "i".repeat(Budget.MAX_INPUT));
    }

    private static String pointerChain(int length) {
        StringBuilder name = new StringBuilder("_Z1fPi");
        for (int i = 0; i < length; i++) {
            name.append('P').append(substitution(i));
        }
        return name.toString();
    }

    /** Function types, each of which takes the previous candidate twice. */
    private static String doublings(int firstCandidate, int count) {
        StringBuilder types = new StringBuilder();
        for (int i = 0; i < count; i++) {
            types.append("Fv")
                    .append(substitution(firstCandidate + i).repeat(2))
                    .append('E');
        }
        return types.toString();
    }

    private static String substitution(int index) {
        return index == 0 ? "S_" : "S" + Integer.toString(index - 1, 36).toUpperCase(Locale.ROOT) + "_";
    }

    private static void assertDemangled(String name) {
        String expected = Tools.cxxfilt(List.of(name), "--no-recurse-limit").get(0);
        assertThat(Demangler.demangle(name)).isEqualTo(expected).isNotEqualTo(name);
    }

    private static void assertUnchanged(String name) {
        assertThat(Demangler.demangle(name)).isEqualTo(name);
    }
}
