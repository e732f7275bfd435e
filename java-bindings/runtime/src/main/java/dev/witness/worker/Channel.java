package dev.witness.worker;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/**
 * The worker's connection to the core, in the parent process. Commands arrive on standard input and
 * replies leave on standard output, both as lines of tab-separated fields. Tests and agents print
 * there too, so each reply starts with a marker that the parent chose for this JVM.
 */
final class Channel {
  private final String marker = "\n\u0001" + System.clearProperty("witness.marker");
  private final OutputStream replies;
  private final BufferedReader commands;

  /**
   * Takes standard input away from the tests. Where the system allows, both pipes are opened anew,
   * so that a test may close standard output, and a process that it starts cannot read a command.
   */
  Channel() throws IOException {
    InputStream in = System.in;
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    if (new File("/dev/fd").isDirectory()) {
      try {
        out = new FileOutputStream("/dev/fd/1", true);
        in = new FileInputStream("/dev/fd/0");
        System.in.close();
      } catch (FileNotFoundException notAllowed) {
        // The pipes cannot be opened anew here, so the standard streams are used.
      }
    }
    replies = out;
    commands = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
    System.setIn(new ByteArrayInputStream(new byte[0]));
  }

  /** Waits for a command and returns its fields. Halts the JVM if the parent has gone. */
  String[] nextCommand() {
    String line = null;
    try {
      line = commands.readLine();
    } catch (IOException parentGone) {
      Halt.now();
    }
    if (line == null) {
      Halt.now();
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

  /**
   * Makes the JVM halt as soon as the parent goes. It consumes standard input, so it is only for a
   * last command, which has no time limit to end it.
   */
  void watchParent() {
    Thread watcher = new Thread(this::nextCommand, "witness-parent");
    watcher.setDaemon(true);
    watcher.start();
  }

  /**
   * Halts the JVM if the parent has gone. It finds out by writing an empty line, which the parent
   * ignores.
   */
  synchronized void checkParent() {
    write("\n");
  }

  synchronized void reply(Object... fields) {
    StringBuilder line = new StringBuilder(marker);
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
      Halt.now();
    }
  }
}
