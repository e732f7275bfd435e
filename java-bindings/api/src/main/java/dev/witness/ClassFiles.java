package dev.witness;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Lists the classes of one class path entry. */
final class ClassFiles {
  private ClassFiles() {}

  /** Sorted names such as {@code a/b/C}, of a jar or a folder. A missing entry has none. */
  static List<String> in(Path entry) {
    try {
      if (Files.isRegularFile(entry)) {
        try (ZipFile jar = new ZipFile(entry.toFile())) {
          return classes(jar.stream().map(ZipEntry::getName));
        }
      }
      if (!Files.isDirectory(entry)) {
        return List.of();
      }
      try (Stream<Path> files = Files.walk(entry, FileVisitOption.FOLLOW_LINKS)) {
        return classes(
            files.map(file -> entry.relativize(file).toString().replace(File.separatorChar, '/')));
      }
    } catch (IOException e) {
      throw new WitnessException(entry + " cannot be read (" + e + "). Build it again.", e);
    }
  }

  /** The hyphen marks descriptors and all under {@code META-INF}. */
  private static List<String> classes(Stream<String> paths) {
    return paths
        .filter(path -> path.endsWith(".class") && !path.contains("-"))
        .map(path -> path.substring(0, path.lastIndexOf('.')))
        .sorted()
        .collect(Collectors.toList());
  }
}
