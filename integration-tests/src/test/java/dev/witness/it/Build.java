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

  private static final String REPOSITORY = System.getProperty("witness.repository");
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

  Outcome maven(String... arguments) throws IOException, InterruptedException {
    return run(MAVEN, arguments);
  }

  Outcome gradle(String... arguments) throws IOException, InterruptedException {
    String gradle = System.getenv().getOrDefault("WITNESS_GRADLE", "");
    assumeTrue(!gradle.isEmpty(), "needs Gradle");
    return run(List.of(gradle), arguments);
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
      assertThat(exitCode).as(output).isZero();
      return output;
    }

    String failed() {
      assertThat(exitCode).as(output).isNotZero();
      return output;
    }
  }
}
