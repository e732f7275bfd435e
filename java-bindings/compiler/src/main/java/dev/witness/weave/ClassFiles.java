package dev.witness.weave;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;

/** Reads class files from folders, such as those that the build compiled into. */
public final class ClassFiles {
  private static final int MAGIC = 0xCAFEBABE;
  private static final int VERSION_OF_JAVA_0 = 44;

  private ClassFiles() {}

  /**
   * Returns the classes in the folders, keyed by their path in a jar. As on a class path, the first
   * class of a name hides the others.
   */
  public static Map<String, byte[]> read(List<String> directories) throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    for (String directory : directories) {
      for (Map.Entry<String, byte[]> file : readUnchecked(directory).entrySet()) {
        if (isClassAt(file.getKey(), file.getValue())) {
          files.putIfAbsent(file.getKey(), file.getValue());
        }
      }
    }
    return files;
  }

  /** Returns every class file in the folder but a module's declaration, without looking inside. */
  public static Map<String, byte[]> readUnchecked(String directory) throws IOException {
    Map<String, byte[]> files = new LinkedHashMap<>();
    Path root = Path.of(directory);
    if (Files.isDirectory(root)) {
      try (Stream<Path> paths = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
        for (Path path : (Iterable<Path>) paths::iterator) {
          String name = root.relativize(path).toString().replace(File.separatorChar, '/');
          if (name.endsWith(".class")
              && !name.endsWith("module-info.class")
              && Files.isRegularFile(path)) {
            files.put(name, Files.readAllBytes(path));
          }
        }
      }
    }
    return files;
  }

  /**
   * Whether the bytes are the class that their path names. They are not if the file is only a
   * resource, or a multi-release copy for another Java version.
   */
  private static boolean isClassAt(String path, byte[] bytes) throws IOException {
    try {
      ByteBuffer anyVersion = ByteBuffer.wrap(bytes.clone());
      int version = anyVersion.getShort(6);
      // ASM refuses versions that it does not know, so the name is read under an old one.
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
