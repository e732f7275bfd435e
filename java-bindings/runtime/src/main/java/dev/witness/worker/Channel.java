package dev.witness.worker;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/**
 * The line to the parent: orders on standard input, replies on standard output, both as
 * tab-separated fields. Replies start with a marker, since the JVM and agents print there too.
 */
final class Channel {
  private static final String MARKER = "\n\u0001witness";

  private final OutputStream replies = new FileOutputStream(FileDescriptor.out);
  private final BufferedReader orders =
      new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));

  /** Takes standard input away from the tests. */
  Channel() {
    System.setIn(new ByteArrayInputStream(new byte[0]));
  }

  /** Halts the JVM if the parent has gone. */
  String[] nextOrder() {
    String line = null;
    try {
      line = orders.readLine();
    } catch (IOException parentGone) {
      Runtime.getRuntime().halt(1);
    }
    if (line == null) {
      Runtime.getRuntime().halt(1);
    }
    String[] fields = line.split("\t", -1);
    for (int i = 0; i < fields.length; i++) {
      if (fields[i].indexOf('%') >= 0) {
        fields[i] =
            fields[i]
                .replace("%09", "\t")
                .replace("%0A", "\n")
                .replace("%0D", "\r")
                .replace("%25", "%");
      }
    }
    return fields;
  }

  /** For a last order that has no time limit: the JVM then halts as soon as the parent goes. */
  void watchParent() {
    Thread watcher = new Thread(this::nextOrder, "witness-parent");
    watcher.setDaemon(true);
    watcher.start();
  }

  /** Halts the JVM if the parent has gone. The parent passes over empty lines. */
  synchronized void checkParent() {
    write("\n");
  }

  synchronized void reply(Object... fields) {
    StringBuilder line = new StringBuilder(MARKER);
    for (Object field : fields) {
      line.append('\t')
          .append(String.valueOf(field).replace('\t', ' ').replace('\n', ' ').replace('\r', ' '));
    }
    write(line.append('\n').toString());
  }

  private void write(String text) {
    try {
      replies.write(text.getBytes(StandardCharsets.UTF_8));
    } catch (IOException parentGone) {
      Runtime.getRuntime().halt(1);
    }
  }
}
