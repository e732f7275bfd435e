package dev.witness.maven;

import dev.witness.BuildLog;
import dev.witness.WitnessException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** Names the suites and the source folders of a module that an analysis does not cover. */
final class LeftOut {
  private LeftOut() {}

  static void tell(MavenSession session, MavenProject module, List<String> entries, BuildLog log) {
    if (module.getPackaging().equals("pom")) {
      return;
    }
    TestExecutions executions = new TestExecutions(session, module);
    List<Suite> chosen = executions.chosen(entries);
    String suites =
        executions.running().stream()
            .filter(suite -> !chosen.contains(suite) && hasTests(suite))
            .map(Suite::name)
            .collect(Collectors.joining(", "));
    if (!suites.isEmpty()) {
      log.log(
          BuildLog.Level.INFO,
          "Test suites left out: " + suites + ". Add them with -Dwitness.testSuites=all.");
    }
    Path base = module.getBasedir().toPath();
    String folders =
        new CompilerExecutions(session, module)
            .unmutatedRoots().stream()
                .filter(LeftOut::hasCode)
                .map(root -> root.startsWith(base) ? base.relativize(root) : root)
                .map(root -> root.toString().replace(File.separatorChar, '/'))
                .collect(Collectors.joining(", "));
    if (!folders.isEmpty()) {
      log.log(BuildLog.Level.INFO, "Source folders compiled but not mutated: " + folders + ".");
    }
  }

  /** A fault in the settings of a suite that does not run must not stop the analysis. */
  private static boolean hasTests(Suite suite) {
    try {
      return new SuiteTests(suite).exist();
    } catch (WitnessException unreadable) {
      return true;
    }
  }

  private static boolean hasCode(Path root) {
    try (Stream<Path> files = Files.walk(root)) {
      return files
          .map(Path::toString)
          .anyMatch(name -> name.endsWith(".java") && !name.endsWith("-info.java"));
    } catch (IOException | UncheckedIOException missing) {
      return false;
    }
  }
}
