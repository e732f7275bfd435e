package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A build in a JVM of its own, which a test may kill or deny room on the disk. */
final class ForkedBuild {
  static final String OUTCOME = "Outcome: ";

  private ForkedBuild() {}

  /**
   * Runs a goal on a compiled fixture, once for each disk. A disk {@code BYTES:TEXT} lets no file
   * grow past that size, from the first line of the log that starts with the text.
   */
  static Process start(Fixture fixture, String goal, String... disks) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                ForkedBuild.class.getName(),
                fixture.folder.toString(),
                goal));
    command.addAll(disks.length == 0 ? List.of("unlimited:Mutating") : List.of(disks));
    ProcessBuilder build = new ProcessBuilder(command).redirectErrorStream(true);
    // The system's errors are then in English.
    build.environment().put("LC_ALL", "C.UTF-8");
    return build.start();
  }

  /** Waits for a normal exit, and gives each run's error, or {@code done}. */
  static List<String> outcomes(Process build) throws InterruptedException {
    List<String> lines = build.inputReader().lines().toList();
    assertThat(build.waitFor()).as("%s", lines).isZero();
    return lines.stream()
        .filter(line -> line.startsWith(OUTCOME))
        .map(line -> line.substring(OUTCOME.length()))
        .toList();
  }

  public static void main(String[] args) {
    Project project = new Fixture(Path.of(args[0])).project();
    for (String disk : List.of(args).subList(2, args.length)) {
      String[] parts = disk.split(":");
      BuildLog log =
          (level, line) -> {
            System.out.println(line);
            if (line.startsWith(parts[1])) {
              limitFiles(parts[0]);
            }
          };
      try {
        Core.run(
            args[1],
            Core.Needs.SOURCES_AND_TESTS,
            project,
            Fixture.options("budget", "exact"),
            log);
        System.out.println(OUTCOME + "done");
      } catch (WitnessException e) {
        System.out.println(OUTCOME + e.getMessage().replace('\n', ' '));
      }
      limitFiles("unlimited");
    }
  }

  private static void limitFiles(String bytes) {
    String self = "--pid=" + ProcessHandle.current().pid();
    try {
      Process limit = new ProcessBuilder("prlimit", self, "--fsize=" + bytes + ":").start();
      if (limit.waitFor() != 0) {
        throw new IllegalStateException("prlimit failed");
      }
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
