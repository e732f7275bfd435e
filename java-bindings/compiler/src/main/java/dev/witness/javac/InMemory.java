package dev.witness.javac;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardLocation;

/**
 * A file manager that lets javac read {@link Source}s and keeps its class files in memory, so that
 * compiling writes nothing into the user's folders.
 */
final class InMemory extends ForwardingJavaFileManager<JavaFileManager> {
  /** The compiled class files, keyed by their path in a jar. */
  final Map<String, byte[]> classes = new HashMap<>();

  InMemory(JavaFileManager files) {
    super(files);
  }

  /**
   * Claims that every source is on the source path, where javac expects those of a named module.
   */
  @Override
  public boolean contains(Location location, FileObject file) throws IOException {
    return file instanceof Source
        ? location == StandardLocation.SOURCE_PATH
        : super.contains(location, file);
  }

  @Override
  public JavaFileObject getJavaFileForOutput(
      Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
    // Lombok turns this URI into a path, so it must have the file scheme.
    return new SimpleJavaFileObject(URI.create("file:///memory.class"), kind) {
      @Override
      public OutputStream openOutputStream() {
        return new ByteArrayOutputStream() {
          @Override
          public void close() {
            if (!name.equals("module-info")) {
              classes.put(name.replace('.', '/') + ".class", toByteArray());
            }
          }
        };
      }
    };
  }
}
