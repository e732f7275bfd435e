package dev.witness.cli;

import dev.witness.BuildLog;
import dev.witness.TestEngines;
import dev.witness.WitnessException;
import dev.witness.WitnessException.Kind;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/** Reads and checks the user's class path. */
final class ClassPath {
  private ClassPath() {}

  /**
   * Reads a class path as {@code java} does: {@code lib/*} means the jars in a folder, and a
   * missing entry is no error.
   */
  static List<Path> read(List<String> arguments, UnaryOperator<Path> resolve, BuildLog log) {
    List<Path> entries = new ArrayList<>();
    for (String entry : String.join(File.pathSeparator, arguments).split(File.pathSeparator)) {
      if (entry.isEmpty()) {
        continue;
      }
      String name = entry.replaceFirst("(^|[/\\\\])\\*$", "$1");
      Path path = resolve.apply(Path.of(name));
      File[] jars = path.toFile().listFiles((folder, file) -> file.matches("(?i).*\\.jar"));
      if (!Files.exists(path)) {
        log.log(
            BuildLog.Level.WARN, "warning: --classpath names " + path + ", which does not exist.");
      } else if (name.equals(entry) || jars == null) {
        entries.add(path);
      } else {
        Arrays.stream(jars).sorted().map(File::toPath).forEach(entries::add);
      }
    }
    return entries;
  }

  /**
   * Fails if test engines are missing. A build tool would fetch them, but the command line fetches
   * nothing.
   */
  static void requireEngines(List<Path> entries) {
    List<String> missing = TestEngines.missing(entries, TestEngines.Framework.DETECT);
    if (!missing.isEmpty()) {
      throw new WitnessException(
          Kind.INVALID_OPTION,
          "The tests run on the JUnit Platform, and --classpath lacks some of its jars. Add these,"
              + " or for JUnit the one jar junit-platform-console-standalone, which holds them all:"
              + "\n  "
              + String.join("\n  ", missing));
    }
  }
}
