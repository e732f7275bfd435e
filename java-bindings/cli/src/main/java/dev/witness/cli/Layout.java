package dev.witness.cli;

import dev.witness.BuildLog;
import dev.witness.Project;
import dev.witness.WitnessException;
import dev.witness.WitnessException.Kind;
import java.io.File;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Option;

/** The arguments that say what a build tool would know, and the description made from them. */
final class Layout {
  /**
   * Paths are separated by a comma, or by the platform's separator as Ant and {@code java} write
   * it.
   */
  private static final String PATHS = "[,${sys:path.separator}]";

  private static final boolean WINDOWS = File.separatorChar == '\\';
  private static final List<String> SHELL = WINDOWS ? List.of("cmd", "/c") : List.of("sh", "-c");

  @Option(
      names = "--directory",
      paramLabel = "FOLDER",
      description = "The project's folder, where relative paths start. Default: the current one.")
  private Path directory = Path.of("");

  @Option(
      names = "--sources",
      split = PATHS,
      hideParamSyntax = true,
      paramLabel = "FOLDERS",
      description = "The Java sources to mutate. Default: src/main/java.")
  private List<Path> sources = List.of(Path.of("src/main/java"));

  @Option(
      names = "--testSources",
      split = PATHS,
      hideParamSyntax = true,
      paramLabel = "FOLDERS",
      description = "The tests' Java sources. Default: src/test/java.")
  private List<Path> testSources = List.of(Path.of("src/test/java"));

  @Option(
      names = {"-cp", "--classpath"},
      paramLabel = "PATH",
      description = "The libraries and resources of the code and its tests, as java takes them.")
  private List<String> classpath = new ArrayList<>();

  @Option(
      names = "--classes",
      split = PATHS,
      hideParamSyntax = true,
      paramLabel = "FOLDERS",
      description = "The compiled sources. Default: WITNESS compiles them.")
  private List<Path> classes = new ArrayList<>();

  @Option(
      names = "--testClasses",
      split = PATHS,
      hideParamSyntax = true,
      paramLabel = "FOLDERS",
      description = "The compiled tests. Default: WITNESS compiles them.")
  private List<Path> testClasses = new ArrayList<>();

  @Option(
      names = "--buildDirectory",
      paramLabel = "FOLDER",
      description = "Where WITNESS makes its folders. Default: target.")
  private Path buildDirectory = Path.of("target");

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The sources' encoding. Default: UTF-8.")
  private Charset encoding = StandardCharsets.UTF_8;

  @Option(
      names = "--compilerArg",
      paramLabel = "ARG",
      description = "An argument of javac, as in --compilerArg=--release=11. May be repeated.")
  private List<String> compilerArguments = new ArrayList<>();

  @Option(
      names = "--jvm",
      paramLabel = "FILE",
      description = "The java executable for tests. Default: the running one.")
  private Path jvm;

  @Option(
      names = "--jvmArg",
      paramLabel = "ARG",
      description = "An argument of the test JVM, after -ea. May be repeated.")
  private List<String> jvmArguments = new ArrayList<>();

  @Option(
      names = "--includedGroups",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "LIST",
      description = "Tags, categories or groups of the tests to run. Default: all.")
  private List<String> includedGroups = new ArrayList<>();

  @Option(
      names = "--excludedGroups",
      split = ",",
      hideParamSyntax = true,
      paramLabel = "LIST",
      description = "Tags, categories or groups of tests not to run.")
  private List<String> excludedGroups = new ArrayList<>();

  @Option(
      names = "--testReports",
      split = PATHS,
      hideParamSyntax = true,
      paramLabel = "FOLDERS",
      description = "The folders of your build's JUnit XML reports, for prioritize and crossCheck.")
  private List<Path> testReports = new ArrayList<>();

  @Option(
      names = {"--buildCommand", "--build-command"},
      paramLabel = "COMMAND",
      description = "For crossCheck: the shell command by which your build compiles and tests.")
  private String buildCommand = "";

  Path resolve(Path path) {
    return directory.toAbsolutePath().resolve(path).normalize();
  }

  Path build() {
    return resolve(buildDirectory);
  }

  /** Describes the project's folders, which is enough to join results. */
  Project folders() {
    return new Project(existing("--directory", List.of(Path.of(""))).get(0)).outputIn(build());
  }

  /** Describes enough of the project to read its sources. */
  Project withSources() {
    return folders()
        .sourceRoots(existing("--sources", sources))
        .testSourceRoots(existing("--testSources", testSources))
        .testReportDirectories(testReports)
        .encoding(encoding.name());
  }

  /**
   * Describes enough to run the tests, after compiling what the arguments do not give as classes.
   */
  Project compiled(BuildLog log) {
    Project project = withSources();
    if (jvm != null) {
      project.testJava(executable());
    }
    List<Path> libraries = ClassPath.read(classpath, this::resolve, log);
    ClassPath.requireEngines(libraries);
    Compiler compiler = new Compiler(compilerArguments, encoding);
    Path output = build().resolve("witness-classes");
    List<Path> main =
        classes.isEmpty()
            ? compiler.compile(existing("--sources", sources), libraries, output.resolve("main"))
            : existing("--classes", classes);
    List<Path> belowTests = joined(main, libraries);
    List<Path> tests =
        testClasses.isEmpty()
            ? compiler.compile(
                existing("--testSources", testSources), belowTests, output.resolve("test"))
            : existing("--testClasses", testClasses);
    return project
        .classDirectories(main)
        .testClassDirectories(tests)
        .compileClasspath(libraries)
        .testClasspath(joined(tests, belowTests))
        .compilerArguments(compilerArguments)
        .buildCommand(buildCommand.isBlank() ? List.of() : joined(SHELL, List.of(buildCommand)))
        .jvmArguments(joined(List.of("-ea"), jvmArguments))
        .includedTags(includedGroups)
        .excludedTags(excludedGroups);
  }

  private Path executable() {
    Path file = resolve(jvm);
    if (WINDOWS && !Files.exists(file)) {
      file = Path.of(file + ".exe");
    }
    if (!Files.isRegularFile(file) || !Files.isExecutable(file)) {
      throw new WitnessException(
          Kind.INVALID_OPTION,
          "--jvm is " + file + ", which cannot be run. Name a JDK's bin/java.");
    }
    return file;
  }

  private List<Path> existing(String option, List<Path> folders) {
    List<Path> resolved = folders.stream().map(this::resolve).collect(Collectors.toList());
    for (Path folder : resolved) {
      if (!Files.isDirectory(folder)) {
        throw new WitnessException(
            Kind.INVALID_OPTION,
            folder + " is not a folder. Name one that exists with " + option + ".");
      }
    }
    return resolved;
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }
}
