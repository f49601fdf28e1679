package org.landfall;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LayeringTest {
    private static final String ROOT = "org.landfall";

    /** Each package may import only from its own row and those above it. The empty name is the public API. */
    private static final List<Set<String>> ROWS = List.of(
            Set.of("support", "image", "format"),
            Set.of("demangle"),
            Set.of("dwarf", "unwind"),
            Set.of("ir"),
            Set.of("isa"),
            Set.of("runtime"),
            Set.of("rtti"),
            Set.of("values"),
            Set.of("cfg"),
            Set.of("calls"),
            Set.of("exceptions"),
            Set.of("pipeline", "internal", ""));

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT);

    @Test
    void packagesImportOnlyFromTheRowsAbove() {
        for (JavaClass origin : PRODUCT) {
            assertThat(rowOf(origin)).as("the row of %s", origin.getName()).isNotNegative();
            for (Dependency dependency : origin.getDirectDependenciesFromSelf()) {
                if (dependency.getTargetClass().getPackageName().startsWith(ROOT)) {
                    assertThat(rowOf(dependency.getTargetClass()))
                            .as(dependency.getDescription())
                            .isLessThanOrEqualTo(rowOf(origin));
                }
            }
        }
    }

    @Test
    void analysesKnowNoInstructionSet() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ROOT + ".isa..", ROOT)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(ROOT + ".isa..", "com.github.icedland..")
                .check(PRODUCT);
    }

    @Test
    void analysisStartsNoProgram() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(ProcessBuilder.class, Process.class)
                .check(PRODUCT);
    }

    private static int rowOf(JavaClass type) {
        String name = type.getPackageName().substring(ROOT.length()).replaceAll("^\\.(\\w+).*", "$1");
        for (int row = 0; row < ROWS.size(); row++) {
            if (ROWS.get(row).contains(name)) {
                return row;
            }
        }
        return -1;
    }
}
