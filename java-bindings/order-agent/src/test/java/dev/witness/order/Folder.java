package dev.witness.order;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The agent's folder, as a plugin writes and reads it. */
record Folder(Path path) {
  Folder write(String name, String... lines) throws IOException {
    Files.write(Files.createDirectories(path).resolve(name), List.of(lines));
    return this;
  }

  List<String> journal() throws IOException {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> files = Files.list(path.resolve("journal"))) {
      for (Path file : files.sorted().toList()) {
        lines.addAll(Files.readAllLines(file));
      }
    }
    return lines;
  }

  List<String> notes() throws IOException {
    return journal().stream()
        .filter(line -> line.startsWith("note\t"))
        .map(line -> line.substring("note\t".length()))
        .toList();
  }
}
