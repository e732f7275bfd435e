package dev.witness.javac;

import dev.witness.weave.ClassFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/**
 * Keeps the instrumented classes of upstream modules in a folder, until they are woven together
 * with those of the tested module.
 */
final class Staged {
  private Staged() {}

  /** Stores the classes, except those that a module earlier on the class path has too. */
  static void add(Map<String, byte[]> classes, Job job) throws IOException {
    for (Map.Entry<String, byte[]> entry : classes.entrySet()) {
      String name = entry.getKey();
      if (job.classDirectories.stream().noneMatch(folder -> Files.exists(Path.of(folder, name)))) {
        Path file = Path.of(job.staged, name);
        Files.createDirectories(file.getParent());
        Files.write(file, entry.getValue());
      }
    }
  }

  /** Returns the stored class files, keyed by their path in a jar. */
  static Map<String, byte[]> read(Job job) throws IOException {
    return ClassFiles.readUnchecked(job.staged);
  }
}
