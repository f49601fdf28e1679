package org.landfall.damage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.demangle.Samples;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.Tools.Result;

/**
 * A short seeded run of Jazzer over every target. For a real search, set {@code fuzz.targets} and
 * {@code fuzz.seconds}; the corpus then stays in {@code target/fuzz}, and the next search continues from it.
 */
@Tag("system")
class FuzzTest {
    private static final int SHORT_RUN = 1000;
    private static final int SECONDS_FOR_ONE_INPUT = 60;

    private final String named = System.getProperty("fuzz.targets", "").toUpperCase(Locale.ROOT);
    private final int seconds = Integer.getInteger("fuzz.seconds", 0);
    private final List<Target> targets = named.isEmpty()
            ? List.of(Target.values())
            : Stream.of(named.split(",")).map(Target::valueOf).toList();
    private final String names = targets.stream().map(Target::name).collect(Collectors.joining(","));

    @Test
    void jazzerFindsNoFault() throws IOException {
        Path findings = Files.createDirectories(Path.of("target", "fuzz", names));
        Path corpus = seconds == 0 ? Binaries.newFolder() : Files.createDirectories(findings.resolve("corpus"));
        List<Path> binaries = Victim.binaries();
        seed(corpus, binaries);

        List<String> arguments =
                new ArrayList<>(List.of(names, findings.resolve("culprit").toString()));
        binaries.forEach(binary -> arguments.add(binary.toString()));
        Result result = Tools.runFor(
                Tools.TIME_LIMIT.plusSeconds(seconds),
                Map.of(),
                Jvm.command("-Xmx512m"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + Fuzzer.class.getName(),
                "--target_args=" + String.join(" ", arguments),
                "--instrumentation_includes=org.landfall.**",
                "--custom_hook_includes=org.landfall.**",
                "--instrumentation_excludes=org.landfall.damage.**",
                "--reproducer_path=" + findings,
                "-artifact_prefix=" + findings + "/",
                "-timeout=" + SECONDS_FOR_ONE_INPUT,
                // The heap's cap is the limit. The peak that libFuzzer reads is inherited from this larger process.
                "-rss_limit_mb=0",
                "-verbosity=0",
                "-print_final_stats=1",
                seconds == 0 ? List.of("-seed=1", "-runs=" + SHORT_RUN) : List.of("-max_total_time=" + seconds),
                corpus);

        String log = result.err().replaceAll("(?m)^INFO: .*\n", "");
        Files.writeString(findings.resolve("log"), log);
        assertThat(result.status()).as(log).isZero();
        assertThat(log).contains("stat::number_of_executed_units: " + (seconds == 0 ? SHORT_RUN : ""));
    }

    private void seed(Path corpus, List<Path> binaries) throws IOException {
        for (int index = 0; index < targets.size(); index++) {
            List<byte[]> contents = new ArrayList<>();
            if (targets.get(index) == Target.DEMANGLER) {
                Samples.all().forEach(name -> contents.add(name.getBytes(StandardCharsets.UTF_8)));
            } else {
                for (Path binary : binaries) {
                    contents.add(new Victim(binary, targets.get(index).parts).content());
                }
            }
            for (int each = 0; each < contents.size(); each++) {
                Files.write(corpus.resolve(index + "-" + each), Fuzzer.input(index, each, contents.get(each)));
            }
        }
    }
}
