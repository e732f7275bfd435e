package dev.witness.weave;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;

/** Reads the classes that the build compiled. */
public final class ClassFiles {
  private static final int MAGIC = 0xCAFEBABE;
  private static final int VERSION_OF_JAVA_0 = 44;

  private ClassFiles() {}

  /** By their path in a jar. As on a class path, the first of a name counts. */
  public static Map<String, byte[]> read(List<String> directories) throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    for (String directory : directories) {
      Path root = Path.of(directory);
      if (!Files.isDirectory(root)) {
        continue;
      }
      try (Stream<Path> paths = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
        for (Path path : (Iterable<Path>) paths::iterator) {
          String name = root.relativize(path).toString().replace(File.separatorChar, '/');
          if (name.endsWith(".class")
              && !name.endsWith("module-info.class")
              && Files.isRegularFile(path)) {
            byte[] bytes = Files.readAllBytes(path);
            if (isClassAt(name, bytes)) {
              files.putIfAbsent(name, bytes);
            }
          }
        }
      }
    }
    return files;
  }

  /** False for a class file that is only a resource, or a copy for another Java version. */
  private static boolean isClassAt(String path, byte[] bytes) throws IOException {
    try {
      ByteBuffer anyVersion = ByteBuffer.wrap(bytes.clone());
      int version = anyVersion.getShort(6);
      anyVersion.putShort(6, (short) VERSION_OF_JAVA_0);
      if (anyVersion.getInt(0) != MAGIC
          || !path.equals(new ClassReader(anyVersion.array()).getClassName() + ".class")) {
        return false;
      }
      requireKnown(path, bytes, version - VERSION_OF_JAVA_0);
      return true;
    } catch (IllegalArgumentException | IndexOutOfBoundsException notAClass) {
      return false;
    }
  }

  private static void requireKnown(String path, byte[] bytes, int java) throws IOException {
    try {
      new ClassReader(bytes);
    } catch (IllegalArgumentException e) {
      throw new IOException(
          path + " is for Java " + java + ". Compile for an earlier release, or update WITNESS", e);
    }
  }
}
