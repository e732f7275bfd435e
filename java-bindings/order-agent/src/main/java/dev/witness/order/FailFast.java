package dev.witness.order;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Knows whether a test has failed, in this JVM or in another one that shares the folder. */
public final class FailFast {
  /** What a framework is told about each test that does not run. */
  public static final String REASON = "WITNESS failFast: an earlier test failed";

  private final File marker;
  private final long requestedAt;
  private final Journal journal;
  private volatile boolean enabled;
  private volatile boolean failed;

  FailFast(File folder, boolean enabled, Journal journal) {
    this.marker = new File(folder, "failed");
    this.requestedAt = new File(folder, Settings.PROPERTIES).lastModified();
    this.enabled = enabled;
    this.journal = journal;
  }

  /** Lets every test run after all, and says why if that changes anything. */
  public void disable(String sentence) {
    if (enabled) {
      enabled = false;
      journal.note(sentence);
    }
  }

  public boolean shouldStop() {
    // A marker older than the request is an earlier build's. Obeying it would pass an empty run.
    if (enabled && !failed && marker.isFile() && marker.lastModified() >= requestedAt) {
      failed = true;
    }
    return enabled && failed;
  }

  void testFailed() {
    if (!enabled || failed) {
      return;
    }
    failed = true;
    try (OutputStream out = new FileOutputStream(marker)) {
      out.write('\n');
    } catch (IOException failure) {
      journal.note("failFast cannot stop other test JVMs, because of " + failure + ".");
    }
  }
}
