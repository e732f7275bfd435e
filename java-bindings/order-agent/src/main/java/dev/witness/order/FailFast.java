package dev.witness.order;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Decides whether the remaining tests should be skipped because one has failed, in this JVM or in
 * another that shares the agent's folder. The JVMs tell each other through a marker file.
 */
public final class FailFast {
  /** The reason that a framework is given for each test that is skipped. */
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

  /** Lets every test run after all. If failFast was on, the sentence goes into the journal. */
  public void disable(String sentence) {
    if (enabled) {
      enabled = false;
      journal.note(sentence);
    }
  }

  public boolean shouldStop() {
    // A marker older than the settings is left from an earlier build. Obeying it would skip every
    // test and pass the build.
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
