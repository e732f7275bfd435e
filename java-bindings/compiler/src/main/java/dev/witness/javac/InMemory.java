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

/** Lets javac read {@link Source}s, and keeps the class files that it writes. */
final class InMemory extends ForwardingJavaFileManager<JavaFileManager> {
  /** By their path in a jar. */
  final Map<String, byte[]> classes = new HashMap<>();

  InMemory(JavaFileManager files) {
    super(files);
  }

  /** javac wants the files of a named module on the source path. */
  @Override
  public boolean contains(Location location, FileObject file) throws IOException {
    return file instanceof Source
        ? location == StandardLocation.SOURCE_PATH
        : super.contains(location, file);
  }

  @Override
  public JavaFileObject getJavaFileForOutput(
      Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
    // Lombok makes a path of the address, so it has to be a file's.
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
