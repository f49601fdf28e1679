package org.landfall;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the packages of all three modules to the order in which {@code docs/architecture.md} lists them. */
class LayeringTest {
    private static final String ROOT = "org.landfall";
    private static final Pattern ROW = Pattern.compile("(?m)^\\| ((?:`[a-z][\\w.]*`(?:, )?)+) \\|");

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("/test-classes/") && !location.contains("-tests.jar"))
            .importPackages(ROOT);

    @Test
    void packagesImportOnlyFromTheRowsAbove() throws IOException {
        Map<String, Integer> rows = documentedRows();
        List<String> upwards = new ArrayList<>();
        for (JavaClass origin : PRODUCT) {
            for (Dependency dependency : origin.getDirectDependenciesFromSelf()) {
                String from = origin.getPackageName();
                String to = dependency.getTargetClass().getBaseComponentType().getPackageName();
                if (to.startsWith(ROOT)
                        && !to.equals(from)
                        && !isFriendOfApi(from, to)
                        && rows.get(to) >= rows.get(from)) {
                    upwards.add(dependency.getDescription());
                }
            }
        }
        assertThat(upwards).isEmpty();
    }

    /** {@code Analysis} hands its accessor to {@code internal}, which is the one import in both directions. */
    private static boolean isFriendOfApi(String from, String to) {
        return from.equals(ROOT) && to.equals(ROOT + ".internal");
    }

    @Test
    void theManualListsEveryPackageAndEachSaysWhatItIsFor() throws IOException {
        Set<String> packages = PRODUCT.stream().map(JavaClass::getPackageName).collect(Collectors.toSet());

        assertThat(documentedRows().keySet()).containsExactlyInAnyOrderElementsOf(packages);
        for (String name : packages) {
            String file = "src/main/java/" + name.replace('.', '/') + "/package-info.java";
            assertThat(Stream.of("core", "lift", "cli").map(module -> Path.of("..", module, file)))
                    .as(name)
                    .anyMatch(Files::exists);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "org.landfall.format.., org.landfall.pipeline org.landfall.lift..",
        "org.landfall.unwind.*, org.landfall.pipeline",
        "org.landfall.isa.., org.landfall.pipeline org.landfall.lift..",
        "com.github.icedland.., org.landfall.isa.x86"
    })
    void analysesKnowNoFrontEnd(String frontEnd, String users) {
        noClasses()
                .that()
                .resideOutsideOfPackage(frontEnd)
                .and()
                .resideOutsideOfPackages(users.split(" "))
                .should()
                .dependOnClassesThat()
                .resideInAPackage(frontEnd)
                .check(PRODUCT);
    }

    @Test
    void commandsUseOnlyWhatIsExported() {
        Set<String> used = PRODUCT.stream()
                .filter(type -> isCommandLine(type.getPackageName()))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .map(dependency ->
                        dependency.getTargetClass().getBaseComponentType().getPackageName())
                .filter(name -> name.startsWith(ROOT) && !isCommandLine(name))
                .collect(Collectors.toSet());

        assertThat(used).containsExactlyInAnyOrder(ROOT, ROOT + ".lift");
    }

    private static boolean isCommandLine(String name) {
        return name.startsWith(ROOT + ".cli") || name.startsWith(ROOT + ".output");
    }

    @Test
    void noTwoClassesOutsideTheInstructionSetsShareAName() {
        assertThat(PRODUCT.stream()
                        .filter(type ->
                                type.isTopLevelClass() && !type.getPackageName().startsWith(ROOT + ".isa"))
                        .map(JavaClass::getSimpleName)
                        .filter(name -> !name.endsWith("-info")))
                .doesNotHaveDuplicates();
    }

    @Test
    void analysisStartsNoProgram() {
        noClasses()
                .that()
                .doNotHaveFullyQualifiedName(ROOT + ".lift.Clang")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(ProcessBuilder.class, Process.class)
                .check(PRODUCT);
    }

    /** The row of each package in the tables under the heading "Packages". */
    private static Map<String, Integer> documentedRows() throws IOException {
        String page = Files.readString(Path.of("../docs/architecture.md"));
        int start = page.indexOf("\n## Packages");
        Matcher row = ROW.matcher(page).region(start, page.indexOf("\n## ", start + 1));
        Map<String, Integer> rows = new HashMap<>();
        for (int number = 0; row.find(); number++) {
            for (String name : row.group(1).replace("`", "").split(", ", -1)) {
                rows.put(name.equals(ROOT) ? ROOT : ROOT + "." + name, number);
            }
        }
        return rows;
    }
}
