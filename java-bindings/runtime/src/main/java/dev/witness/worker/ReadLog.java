package dev.witness.worker;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collection;

/**
 * The file in which one JVM notes its reads for the core's {@code witness_probe::reads}. A record
 * has a kind, a name, a test class and the project's methods on the stack, and never a value. Each
 * is written at once, so the log outlives a JVM that halts.
 */
final class ReadLog {
  /** The kinds of record. The log holds their ordinals. */
  enum Kind {
    VARIABLE,
    VARIABLE_NAMES,
    ALL_VARIABLES,
    PROPERTY,
    PROPERTY_NAMES,
    ALL_PROPERTIES,
    CONTENT,
    PRESENCE,
    LISTING,
    JAR_ENTRY,
    CLASS,
    LOADED,
    WRITTEN,
    HOOKED,
    MISSED
  }

  private final File file;
  private final OutputStream out;

  ReadLog(File folder) throws IOException {
    // A random name would start the JDK's secure generator before the tests can configure it.
    File free = new File(folder, "0");
    for (int number = 1; !free.createNewFile(); number++) {
      free = new File(folder, Integer.toString(number));
    }
    file = free;
    out = new FileOutputStream(file);
  }

  void write(Kind kind, String name, String testClass, Collection<String> methods) {
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      DataOutputStream record = new DataOutputStream(bytes);
      record.writeByte(kind.ordinal());
      text(record, name);
      text(record, testClass);
      record.writeInt(methods.size());
      for (String method : methods) {
        text(record, method);
      }
      synchronized (out) {
        bytes.writeTo(out);
      }
    } catch (IOException e) {
      // The core takes a file of another name to mean that something was missed.
      file.renameTo(new File(file.getPath().concat(".cut")));
    }
  }

  private static void text(DataOutputStream record, String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    record.writeInt(bytes.length);
    record.write(bytes);
  }
}
