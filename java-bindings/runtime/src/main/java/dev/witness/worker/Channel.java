package dev.witness.worker;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * The line to the parent: orders on standard input, replies on standard output, both as
 * tab-separated fields. Replies start with a marker, since the JVM and agents print there too.
 */
final class Channel {
  private static final String MARKER = "\n\u0001witness";

  private final OutputStream replies = new FileOutputStream(FileDescriptor.out);
  private final BlockingQueue<String> orders = new LinkedBlockingQueue<>();

  /** Takes standard input away from the tests, and halts the JVM when the parent closes it. */
  Channel() {
    BufferedReader input =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    System.setIn(new ByteArrayInputStream(new byte[0]));
    Thread reader = new Thread(() -> readUntilClosed(input), "witness-orders");
    reader.setDaemon(true);
    reader.start();
  }

  String[] nextOrder() {
    while (true) {
      try {
        String[] fields = orders.take().split("\t", -1);
        for (int i = 0; i < fields.length; i++) {
          fields[i] = fields[i].replace("%09", "\t").replace("%0A", "\n").replace("%0D", "\r").replace("%25", "%");
        }
        return fields;
      } catch (InterruptedException leftByATest) {
        continue;
      }
    }
  }

  synchronized void reply(Object... fields) {
    StringBuilder line = new StringBuilder(MARKER);
    for (Object field : fields) {
      line.append('\t').append(String.valueOf(field).replace('\t', ' ').replace('\n', ' ').replace('\r', ' '));
    }
    try {
      replies.write(line.append('\n').toString().getBytes(StandardCharsets.UTF_8));
    } catch (IOException parentGone) {
      Runtime.getRuntime().halt(1);
    }
  }

  private void readUntilClosed(BufferedReader input) {
    try {
      for (String line = input.readLine(); line != null; line = input.readLine()) {
        orders.add(line);
      }
    } catch (IOException parentGone) {
      Runtime.getRuntime().halt(1);
    }
    Runtime.getRuntime().halt(0);
  }
}
