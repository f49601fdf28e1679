package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** The program prints which handler takes which exception. Any other pair is possible, and must not be likely. */
class TiersTest {
    private static final String SOURCE = """
            #include <cstdio>
            #define APART __attribute__((noipa))
            struct Jam {};
            struct Leak {};
            struct Machine { virtual void run() = 0; };
            struct Pipe { virtual void flow() = 0; };
            struct Press : Machine { void run() override; };
            struct Drain : Pipe { void flow() override; };
            void Press::run() { throw Jam(); }
            APART void operate(Machine& machine) { try { machine.run(); } catch (Jam&) { puts("operate Jam"); } }
            APART void flush(Pipe& pipe) { try { pipe.flow(); } catch (Leak&) { puts("flush Leak"); } }
            #ifndef LIBRARY
            int main(int count, char**) {
              Press press;
              Drain drain;
              operate(press);
              flush(drain);
              if (count > 1) throw Leak();
              if (count > 2) throw Leak();
            }
            #endif
            void Drain::flow() { throw Leak(); }
            """;
    private static final Path PROGRAM = Binaries.build("tiers.cc", SOURCE, "g++ -O1");

    private static String run(Object... arguments) {
        return Cli.run(arguments).out();
    }

    @Test
    void textLeadsWithWhatRunsAndMarksItsGuesses() {
        assertThat(Tools.output(PROGRAM)).isEqualTo("operate Jam\nflush Leak\n");

        assertThat(run("throws", PROGRAM))
                .containsPattern(
                        "Jam\n  caught +by catch \\(Jam\\) in operate, pad \\w+ \\(likely\\)\n +operate \\(\\w+\\) \\?> Press::run\n\n")
                .doesNotContain("(possible)")
                .contains("--all adds endings that are only possible for 2 sites");
        assertThat(run("throws", PROGRAM, "--all")).contains("it leaves main (possible)");
        assertThat(run("throws", PROGRAM, "--no-tracing")).doesNotContain("likely");
    }

    @Test
    void jsonIsCompleteUnlessATierIsAskedFor() {
        String jam = run("throws", PROGRAM, "--type", "Jam", "--format", "json");
        String likely = run("throws", PROGRAM, "--type", "Jam", "--format", "json", "--confidence", "likely");

        assertThat(jam).contains("\"uncaught\":true,\"uncaughtConfidence\":\"bounded\"", "\"confidence\":\"likely\"");
        assertThat(likely)
                .contains("\"uncaught\":false", "\"action\":\"catch\"")
                .doesNotContain("bounded");
        assertThat(Cli.run("throws", PROGRAM, "--confidence", "sure").status()).isEqualTo(2);
    }

    @Test
    void handlersSaysWhatIsOnlyPossible() {
        String anything = SOURCE.replace("catch (Jam&)", "catch (...)");
        Path program = Binaries.build("tiers.cc", anything, "g++ -O1");
        assertThat(run("handlers", program, "--function", "operate")).contains("reached by Jam; possibly by Leak");
        assertThat(run("handlers", program, "--function", "operate", "--format", "json"))
                .contains("\"likelyReachedBy\":[\"3Jam\"]");
    }

    @Test
    void callsSaysWhyATargetIsInASet() {
        assertThat(run("calls", PROGRAM, "--why", "Press::run"))
                .contains("in slot 0 of Press")
                .containsPattern("likely +\\w+ in operate: its address, or that of its vtable, is seen to arrive")
                .containsPattern("bounded +\\w+ in flush: ");
    }

    @Test
    void theStateGraphOfATierHasOnlyItsCalls() {
        assertThat(run("eicfg", PROGRAM, "--from", "operate", "--format", "dot"))
                .contains("Drain::flow");
        assertThat(run("eicfg", PROGRAM, "--from", "operate", "--format", "dot", "--confidence", "likely"))
                .contains("Press::run")
                .doesNotContain("Drain::flow");
    }

    @Test
    void auditCallsAPathOverATracedCallLikely() {
        Path faulty = Binaries.build("tiers.cc", SOURCE.replace("catch (Jam&)", "catch (int)"), "g++ -O1");

        assertThat(run("audit", faulty)).containsPattern("error: Jam leaves main \\(likely\\)\n  thrown: Jam\n");
        assertThat(run("audit", PROGRAM)).doesNotContain("(likely)");
    }

    @Test
    void objectsAreFollowedIntoLibraries() {
        Path library = Binaries.build("tiers.cc", SOURCE, "g++ -O1 -DLIBRARY -shared -fPIC");
        String source = """
                struct Burst {};
                struct Machine { virtual void run() = 0; };
                struct Boiler : Machine { void run() override { throw Burst(); } };
                void operate(Machine&);
                int main() { Boiler boiler; try { operate(boiler); } catch (Burst&) { return 0; } return 1; }
                """;
        Path program = Binaries.build("user.cc", source, "g++ -O1 " + library);

        assertThat(Tools.output(program)).isEmpty();
        assertThat(run("throws", program, "--libraries"))
                .containsPattern(
                        "catch \\(Burst\\) in main, pad \\w+ \\(likely\\)\n +main \\(\\w+\\) > operate .* \\?> Boiler::run");
    }

    @Test
    void classesHasEveryFormat() {
        assertThat(run("classes", PROGRAM))
                .containsPattern("Press : Machine\n  vtable +0x\\w+\n  virtual +\\[0\\] Press::run");
        assertThat(run("classes", PROGRAM, "--class", "Drain", "--format", "json"))
                .contains(
                        "\"name\":\"Drain\",\"type\":\"5Drain\",\"bases\":[\"4Pipe\"]",
                        "\"kind\":\"virtual\",\"slot\":0")
                .doesNotContain("Press");
        Path dot = Binaries.write("classes.dot", run("classes", PROGRAM, "--format", "dot"));
        assertThat(Tools.output("dot", "-Tplain", dot).lines())
                .filteredOn(line -> line.startsWith("edge"))
                .hasSize(2);
    }
}
