package dev.witness;

import com.google.gson.Gson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The settings for tests that a {@link Project} sends to the core. */
final class Described {
  List<String> modulePath;
  List<String> jvmArguments;
  List<String> testClasses;
  List<String> excludedSources;
  List<String> includedTestNames;
  List<String> excludedTestNames;
  Map<String, String> systemProperties;
  Map<String, String> platformParameters;

  static Described of(Project project) {
    return new Gson().fromJson(project.toJson(Core.Needs.SOURCES_AND_TESTS), Described.class);
  }

  /** Writes a jar with these entries. */
  static Path jar(Path path, Map<String, byte[]> entries) throws IOException {
    try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(path))) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        jar.putNextEntry(new ZipEntry(entry.getKey()));
        jar.write(entry.getValue());
      }
    }
    return path;
  }

  /** Writes an empty file for each class, named as in {@code a/B}. */
  static Path classes(Path folder, String... names) throws IOException {
    for (String name : names) {
      Path file = folder.resolve(name + ".class");
      Files.createDirectories(file.getParent());
      Files.createFile(file);
    }
    return folder;
  }

  /** Whether the filters on names let {@code class#method} through. */
  boolean admits(String test) {
    return (includedTestNames.isEmpty() || includedTestNames.stream().anyMatch(test::matches))
        && excludedTestNames.stream().noneMatch(test::matches);
  }
}
