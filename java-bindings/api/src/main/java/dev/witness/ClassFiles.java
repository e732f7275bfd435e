package dev.witness;

import java.io.IOException;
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

  /** Returns the sorted names, such as {@code a/b/C}, in a jar or a folder that may be missing. */
  static List<String> in(Path entry) {
    if (!Files.isRegularFile(entry)) {
      return classes(Folders.files(entry).stream());
    }
    try (ZipFile jar = new ZipFile(entry.toFile())) {
      return classes(jar.stream().map(ZipEntry::getName));
    } catch (IOException e) {
      throw unreadable(entry, e);
    }
  }

  private static WitnessException unreadable(Path file, IOException cause) {
    return new WitnessException(
        WitnessException.Kind.FILE,
        file + " cannot be read (" + cause + "). Build it again.",
        cause);
  }

  /** No class has a hyphen in its path, but {@code module-info} and all of {@code META-INF} do. */
  private static List<String> classes(Stream<String> paths) {
    return paths
        .filter(path -> path.endsWith(".class") && !path.contains("-"))
        .map(path -> path.substring(0, path.lastIndexOf('.')))
        .sorted()
        .collect(Collectors.toList());
  }
}
