package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A copy of a project, built by a real Maven or Gradle process. */
final class Build {
  static final String VERSION = System.getProperty("witness.version");
  static final String PLUGIN = "dev.witness:witness-maven-plugin:" + VERSION;

  static final String REPOSITORY = System.getProperty("witness.repository");
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  /** The jars that the POM fetches for these tests. */
  static final Path TOOLS = Path.of("target", "tools").toAbsolutePath();

  private static final String QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  static final List<String> MAVEN =
      List.of("mvn", "-B", "-ntp", "-Dmaven.repo.local=" + REPOSITORY);

  final Path folder;

  Build(Path folder) {
    this.folder = folder;
  }

  static Build of(String fixture, Path folder) throws IOException {
    Path source = Path.of("fixtures", fixture);
    Build build = new Build(folder);
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String name = source.relativize(file).toString();
        if (!name.matches("(target|build|\\.witness|\\.gradle)/.*")) {
          build.write(name, Files.readString(file));
        }
      }
    }
    return build;
  }

  /** Declares the plugin in the POM, with this inside its element. */
  Build withMavenPlugin(String inside) throws IOException {
    return edit(
        "pom.xml",
        "<plugins>",
        "<plugins><plugin><groupId>dev.witness</groupId><artifactId>witness-maven-plugin</artifactId><version>"
            + VERSION
            + "</version>"
            + inside
            + "</plugin>");
  }

  Build withGradlePlugin() throws IOException {
    write(
        "settings.gradle",
        "pluginManagement { repositories { maven { url = '"
            + Path.of(REPOSITORY).toUri()
            + "' } } }\n"
            + read("settings.gradle"));
    return edit(
        "build.gradle", "id 'java'", "id 'java'\n id 'dev.witness' version '" + VERSION + "'");
  }

  /** Adds {@code witness-cli.jar}, and JUnit in {@code lib}. */
  Build withCommandLine() throws IOException {
    Files.copy(jar(Path.of(REPOSITORY), "witness-cli", ""), folder.resolve("witness-cli.jar"));
    String junit = "junit-platform-console-standalone.jar";
    Files.copy(TOOLS.resolve(junit), Files.createDirectory(folder.resolve("lib")).resolve(junit));
    return this;
  }

  static Path jar(Path repository, String artifact, String suffix) {
    return repository.resolve(
        Path.of("dev", "witness", artifact, VERSION, artifact + "-" + VERSION + suffix + ".jar"));
  }

  /** Makes the folder a git repository with one commit. */
  Build committed() throws IOException, InterruptedException {
    String git = "git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false ";
    shell(git + "init -q && git add -A && " + git + "commit -qm first").passed();
    return this;
  }

  Build write(String path, String text) throws IOException {
    Files.createDirectories(folder.resolve(path).getParent());
    Files.writeString(folder.resolve(path), text);
    return this;
  }

  Build append(String path, String text) throws IOException {
    return write(path, read(path) + "\n" + text);
  }

  Build edit(String path, String from, String to) throws IOException {
    assertThat(read(path)).contains(from);
    return write(path, read(path).replace(from, to));
  }

  String read(String path) throws IOException {
    return Files.readString(folder.resolve(path));
  }

  List<String> lines(String path) throws IOException {
    return read(path).lines().toList();
  }

  /** The rows of {@code mutants.csv} without the probability, which javac's target changes. */
  List<String> verdicts(String reports) throws IOException {
    return lines(reports + "mutants.csv").stream()
        .map(line -> line.replaceFirst(",[^,]*$", ""))
        .toList();
  }

  Outcome maven(String... arguments) throws IOException, InterruptedException {
    return run(MAVEN, arguments);
  }

  Outcome gradle(String... arguments) throws IOException, InterruptedException {
    return run(List.of(gradleExecutable()), arguments);
  }

  /** Without Gradle, it skips the calling test. */
  static String gradleExecutable() {
    String gradle = System.getenv().getOrDefault("WITNESS_GRADLE", "");
    assumeTrue(!gradle.isEmpty(), "needs Gradle");
    return gradle;
  }

  /** The home of that JDK. Without it, it skips the calling test. */
  static String jdk(int version) {
    String home = System.getenv().getOrDefault("WITNESS_JDK" + version, "");
    assumeTrue(!home.isEmpty(), "needs JDK " + version);
    return home;
  }

  Outcome witness(String... arguments) throws IOException, InterruptedException {
    return run(List.of(JAVA, "-XX:TieredStopAtLevel=1", "-jar", "witness-cli.jar"), arguments);
  }

  Outcome shell(String script) throws IOException, InterruptedException {
    return run(List.of("bash", "-ec", script));
  }

  Outcome run(List<String> program, String... arguments) throws IOException, InterruptedException {
    Process process = start(program, arguments);
    String output = new String(process.getInputStream().readAllBytes());
    return new Outcome(process.waitFor(), output);
  }

  Process start(List<String> program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(program);
    command.addAll(List.of(arguments));
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    builder.environment().merge("MAVEN_OPTS", QUICK_JVM, (given, ours) -> given + " " + ours);
    builder.environment().merge("GRADLE_OPTS", QUICK_JVM, (given, ours) -> given + " " + ours);
    builder
        .environment()
        .keySet()
        .removeAll(List.of("MAVEN_PROJECTBASEDIR", "MAVEN_CMD_LINE_ARGS"));
    return builder.start();
  }

  /** What a build printed, and how it ended. */
  record Outcome(int exitCode, String output) {
    String passed() {
      return exited(0);
    }

    String exited(int expected) {
      assertThat(exitCode).as(output).isEqualTo(expected);
      return output;
    }

    String failed() {
      assertThat(exitCode).as(output).isNotZero();
      return output;
    }
  }
}
