package org.landfall.output;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LongNamesTest {
    private static final String ARGUMENTS =
            "<std::map<int, std::vector<std::pair<long, long> > >, std::allocator<char> >";

    @Test
    void aLongNameLosesItsTemplateArguments() {
        assertThat(LongNames.shorten("parser" + ARGUMENTS + "::parse<int>")).isEqualTo("parser<...>::parse<...>");
        assertThat(LongNames.shorten("set" + ARGUMENTS + "::operator<<")).isEqualTo("set<...>::operator<<");
        assertThat(LongNames.shorten("operator< " + ARGUMENTS)).isEqualTo("operator< <...>");
    }

    @Test
    void aShortOrUnbalancedNameStaysWhole() {
        assertThat(LongNames.shorten("std::vector<int>::at")).isEqualTo("std::vector<int>::at");
        assertThat(LongNames.shorten("odd<" + ARGUMENTS)).isEqualTo("odd<" + ARGUMENTS);
    }
}
