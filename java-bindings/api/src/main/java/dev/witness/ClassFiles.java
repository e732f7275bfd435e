package dev.witness;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

  /**
   * Returns the classes in a folder that refer to a type, themselves or through others there. All
   * are named as in {@code a/b/C}. A name that is part of another counts too.
   */
  static Set<String> referringTo(Path folder, String type) {
    Map<String, String> contents = new HashMap<>();
    for (String name : in(folder)) {
      Path file = folder.resolve(name + ".class");
      try {
        contents.put(name, Files.readString(file, StandardCharsets.ISO_8859_1));
      } catch (IOException e) {
        throw unreadable(file, e);
      }
    }
    Set<String> found = new HashSet<>();
    Deque<String> pending = new ArrayDeque<>(List.of(type));
    while (!pending.isEmpty()) {
      String name =
          new String(pending.pop().getBytes(StandardCharsets.UTF_8), StandardCharsets.ISO_8859_1);
      contents.forEach(
          (other, content) -> {
            if (content.contains(name) && found.add(other)) {
              pending.push(other);
            }
          });
    }
    return found;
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
