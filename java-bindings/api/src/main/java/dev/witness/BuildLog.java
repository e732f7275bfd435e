package dev.witness;

/** Takes WITNESS's messages, one line at a time, on the thread that called it. */
@FunctionalInterface
public interface BuildLog {
  /** How much a line matters. */
  enum Level {
    ERROR,
    WARN,
    INFO,
    DEBUG
  }

  /** Shows or drops one line. */
  void log(Level level, String line);
}
