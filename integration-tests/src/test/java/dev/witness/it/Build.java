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
  static final String GRADLE_PLUGIN = "id 'dev.witness' version '" + VERSION + "'";

  static final String REPOSITORY = System.getProperty("witness.repository");
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  /** The folder of the jars that the POM fetches for these tests, such as Ant. */
  static final Path TOOLS = Path.of("target", "tools").toAbsolutePath();

  /** Options that make a short-lived JVM start sooner. */
  static final String QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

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

  /** Declares the plugin in the POM, with the given XML inside its {@code <plugin>} element. */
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
    return withPluginRepository().edit("build.gradle", "id 'java'", "id 'java'\n" + GRADLE_PLUGIN);
  }

  /** Lets Gradle find the plugin in the local Maven repository, and nowhere else. */
  Build withPluginRepository() throws IOException {
    return write(
        "settings.gradle",
        "pluginManagement { repositories { maven { url = '"
            + Path.of(REPOSITORY).toUri()
            + "' } } }\n"
            + read("settings.gradle"));
  }

  /** Gives a project's build script a class path of its own, so that it loads the plugin again. */
  Build withOwnClassLoader() throws IOException {
    return write("extra/marker", "")
        .write(
            "build.gradle",
            "buildscript { dependencies { classpath files('extra') } }\n" + read("build.gradle"));
  }

  /** Adds statements to one test of the example, to check the JVM in which WITNESS runs it. */
  Build withAssertions(String statements) throws IOException {
    String line = "cart.add(\"pot\", 9000, 1);";
    return edit("src/test/java/shop/CartTest.java", line, line + " " + statements);
  }

  /** Changes the example so that only JDK 25 compiles its code and passes its tests. */
  Build needingJava25() throws IOException {
    return edit("src/main/java/shop/Cart.java", "import java.util.Map;", "import module java.base;")
        .withAssertions("assertEquals(25, Runtime.version().feature());");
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

  /**
   * Returns the rows of {@code mutants.csv} without the kill probability, which depends on javac's
   * target version.
   */
  List<String> verdicts(String reports) throws IOException {
    return lines(reports + "mutants.csv").stream()
        .map(line -> line.replaceFirst(",[^,]*$", ""))
        .toList();
  }

  Outcome maven(String... arguments) throws IOException, InterruptedException {
    return run(MAVEN, arguments);
  }

  Outcome gradle(Gradle gradle, String... arguments) throws IOException, InterruptedException {
    return run(List.of(gradle.executable()), arguments);
  }

  /** Returns the home of a JDK, or skips the calling test if that version is not installed. */
  static String jdk(int version) {
    return equipment("JDK" + version);
  }

  /** Returns the path that {@code scripts/with-test-equipment} found, or skips the calling test. */
  static String equipment(String name) {
    String path = System.getenv().getOrDefault("WITNESS_" + name, "");
    assumeTrue(!path.isEmpty(), "needs WITNESS_" + name);
    return path;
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
    builder.environment().put("GRADLE_USER_HOME", Gradle.USER_HOME.toString());
    builder
        .environment()
        .keySet()
        .removeAll(List.of("MAVEN_PROJECTBASEDIR", "MAVEN_CMD_LINE_ARGS"));
    return builder.start();
  }

  /** The exit code of a process, and all that it printed. */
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
