package dev.witness.order;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/**
 * This JVM's record of the tests that ran and of what could not be ordered, which the core's
 * witness-order crate reads afterwards. Writing to it never throws.
 */
public final class Journal {
  private final Set<String> notes = new HashSet<>();

  // The stream is unbuffered, so that a killed JVM loses nothing. It is not a channel, because a
  // test's interrupt would close one.
  private OutputStream out;

  /**
   * Starts a new file under {@code journal} in the folder. The files' names sort by starting time.
   */
  Journal(File folder) {
    File directory = new File(folder, "journal");
    directory.mkdirs();
    try {
      File file;
      do {
        file = new File(directory, System.currentTimeMillis() + "-" + System.nanoTime() + ".tsv");
      } while (!file.createNewFile());
      out = new FileOutputStream(file);
    } catch (IOException failure) {
      System.err.println("WITNESS: cannot write a journal in " + directory + ": " + failure);
    }
    write("started");
  }

  void test(String className, String method, Outcome outcome, long millis) {
    write(
        "test",
        className + "#" + method,
        outcome.name().toLowerCase(Locale.ROOT),
        Long.toString(millis));
  }

  /** Records a sentence for the user, once however often it comes up. */
  public synchronized void note(String sentence) {
    if (notes.add(sentence)) {
      write("note", sentence);
    }
  }

  /** Records a failure of the agent itself. */
  public void agentFailed(String where, Throwable failure) {
    note("The order agent failed in " + where + ", and left that step undone: " + failure + ".");
  }

  private synchronized void write(String... fields) {
    if (out == null) {
      return;
    }
    for (int i = 0; i < fields.length; i++) {
      fields[i] = fields[i].replace('\t', ' ').replace('\n', ' ').replace('\r', ' ');
    }
    try {
      out.write((String.join("\t", fields) + "\n").getBytes(UTF_8));
    } catch (IOException failure) {
      out = null;
      System.err.println("WITNESS: the journal ends early, because of " + failure);
    }
  }
}
