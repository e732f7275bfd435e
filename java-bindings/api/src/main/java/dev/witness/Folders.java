package dev.witness;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Searches folders as the core does: it follows links, and passes over those that loop or dangle.
 */
final class Folders {
  private Folders() {}

  /** Lists the files below a folder that may be missing, by relative paths with forward slashes. */
  static List<String> files(Path root) {
    List<String> found = new ArrayList<>();
    SimpleFileVisitor<Path> visitor =
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (attributes.isRegularFile()) {
              found.add(root.relativize(file).toString().replace(File.separatorChar, '/'));
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException e) throws IOException {
            boolean isHarmless =
                e instanceof FileSystemLoopException || e instanceof NoSuchFileException;
            return isHarmless ? FileVisitResult.CONTINUE : super.visitFileFailed(file, e);
          }
        };
    try {
      if (Files.isDirectory(root)) {
        Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, visitor);
      }
      return found;
    } catch (IOException e) {
      throw new WitnessException(
          WitnessException.Kind.FILE,
          "Cannot read " + root + ": " + e + ". Check that it exists and is readable.",
          e);
    }
  }
}
