package org.landfall.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.landfall.testing.Binaries;
import picocli.CommandLine;

/**
 * Everything that programs can be written against, one line each: public members, options, and the fields of JSON
 * documents and their schemas. After a release, {@code main} prints the lines to add to {@code released/offer.txt}.
 */
final class Offer {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** Each is run on the program of the release. */
    private static final List<String> RUNS = List.of(
            "cfg --format=json",
            "functions --format=json",
            "throws --external --format=json",
            "handlers --format=json",
            "calls --format=json",
            "eicfg --format=json",
            "audit --all --format=json",
            "audit --format=sarif",
            "scan --all");

    private final Set<String> lines = new TreeSet<>();

    private Offer() {}

    static Set<String> ofThisBuild() throws IOException {
        Offer offer = new Offer();
        exportedClasses().forEach(offer::addMembers);
        new TopCommand().parser("").getSubcommands().values().forEach(offer::addOptions);
        offer.addOptions(new TopCommand().parser(""));
        offer.addDocuments();
        offer.addSchemas();
        return offer.lines;
    }

    public static void main(String[] arguments) throws IOException {
        ofThisBuild().forEach(System.out::println);
    }

    /** The program that the stored files of the release are about, with its library in a folder of its own. */
    static Path program(String flags) {
        Path library = Binaries.build("library.cc", Binaries.resource("released/library.cc"), "g++ -O2 -shared -fPIC");
        return Binaries.build(
                "program.cc", Binaries.resource("released/program.cc"), "g++ -O2 -w " + flags + " " + library);
    }

    private static Stream<Class<?>> exportedClasses() {
        return new ClassFileImporter()
                        .withImportOption(
                                location -> !location.contains("/test-classes/") && !location.contains("-tests.jar"))
                        .importPackages("org.landfall")
                        .stream()
                        .filter(type ->
                                Set.of("org.landfall", "org.landfall.lift").contains(type.getPackageName()))
                        .<Class<?>>map(type -> type.reflect())
                        .filter(type -> Modifier.isPublic(
                                type.getModifiers() & type.getNestHost().getModifiers()));
    }

    /** Inherited members count, since callers cannot tell them from a class's own. */
    private void addMembers(Class<?> type) {
        String owner = "api " + shortened(type.getName()) + " ";
        boolean hasPublicBase = type.getSuperclass() != null
                && Modifier.isPublic(type.getSuperclass().getModifiers());
        lines.add(owner + "extends "
                + (hasPublicBase ? shortened(type.getSuperclass().getName()) : "Object"));
        for (Field field : type.getFields()) {
            lines.add(owner + field.getName() + ": "
                    + shortened(field.getGenericType().getTypeName()));
        }
        Stream.of(type.getConstructors()).forEach(constructor -> lines.add(owner + "new" + signature(constructor)));
        for (Method method : type.getMethods()) {
            if (method.getDeclaringClass().getName().startsWith("org.landfall")) {
                String prefix = Modifier.isStatic(method.getModifiers()) ? "static " : "";
                lines.add(owner + prefix + method.getName() + signature(method) + ": "
                        + shortened(method.getGenericReturnType().getTypeName()));
            }
        }
    }

    private static String signature(Executable member) {
        String parameters = Stream.of(member.getGenericParameterTypes())
                .map(type -> shortened(type.getTypeName()))
                .collect(Collectors.joining(", ", "(", ")"));
        return parameters
                + Stream.of(member.getExceptionTypes())
                        .map(type -> " throws " + shortened(type.getName()))
                        .collect(Collectors.joining());
    }

    private static String shortened(String name) {
        return name.replaceAll("org\\.landfall\\.|java\\.(lang|util)\\.", "");
    }

    private void addOptions(CommandLine command) {
        String owner = "command " + command.getCommandName() + " ";
        command.getCommandSpec()
                .options()
                .forEach(option -> Stream.of(option.names())
                        .forEach(name -> lines.add(owner + name + " takes " + option.arity())));
        if (command.getCommand() instanceof AnalysisCommand analysis) {
            analysis.formats().forEach(format -> lines.add(owner + "writes " + format));
        }
    }

    private void addDocuments() throws IOException {
        List<Object> withLibrary = List.of("--libraries", "--sysroot", "/");
        for (String run : RUNS) {
            for (List<Object> more : run.startsWith("throws") ? List.of(List.of(), withLibrary) : List.of(List.of())) {
                Object[] arguments = Stream.of(List.of(run.split(" ")), more, List.of(program("-g")))
                        .flatMap(List::stream)
                        .toArray();
                addFields(
                        "json " + run.replaceAll(" --(all|external|format=json)", "") + " ",
                        JSON.readTree(Cli.run(arguments).out()));
            }
        }
    }

    private void addFields(String path, JsonNode node) {
        if (node.isObject()) {
            node.properties().forEach(field -> addFields(path + "." + field.getKey(), field.getValue()));
        } else if (node.isArray()) {
            lines.add(path + "[]");
            node.forEach(element -> addFields(path + "[]", element));
        } else {
            lines.add(path + ": " + node.getNodeType().name().toLowerCase(Locale.ROOT));
        }
    }

    /** The schemas also have the fields that only rare files bring out. */
    private void addSchemas() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("../docs/schemas"))) {
            for (Path file :
                    files.filter(each -> each.toString().endsWith(".json")).toList()) {
                for (JsonNode properties : JSON.readTree(file.toFile()).findValues("properties")) {
                    addProperties("schema " + file.getFileName() + " ", properties);
                }
            }
        }
    }

    private void addProperties(String path, JsonNode properties) {
        properties.properties().forEach(property -> {
            lines.add(path + property.getKey());
            property.getValue()
                    .path("enum")
                    .forEach(value -> lines.add(path + property.getKey() + " = " + value.asText()));
            property.getValue()
                    .findValues("properties")
                    .forEach(inner -> addProperties(path + property.getKey() + ".", inner));
        });
    }
}
