package dev.witness.javac;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The instrumented classes of upstream modules, which wait in a folder for the one weave. */
final class Staged {
  private Staged() {}

  /** Leaves out a class that a module earlier on the class path has too. */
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

  /** By their path in a jar. */
  static Map<String, byte[]> read(Job job) throws IOException {
    Map<String, byte[]> classes = new HashMap<>();
    Path root = Path.of(job.staged);
    if (Files.isDirectory(root)) {
      try (Stream<Path> paths = Files.walk(root).filter(Files::isRegularFile)) {
        for (Path path : (Iterable<Path>) paths::iterator) {
          String name = root.relativize(path).toString().replace(File.separatorChar, '/');
          classes.put(name, Files.readAllBytes(path));
        }
      }
    }
    return classes;
  }
}
