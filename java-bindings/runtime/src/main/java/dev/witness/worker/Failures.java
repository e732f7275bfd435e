package dev.witness.worker;

/** Describes a throwable and its root cause in a text short enough for a reply. */
final class Failures {
  /** The core shows far less, and cuts the text itself once it has masked the secrets in it. */
  private static final int MAX_LENGTH = 10_000;

  private Failures() {}

  static String describe(Throwable failure) {
    String text;
    try {
      Throwable root = failure;
      for (int depth = 0; depth < 10 && root.getCause() != null; depth++) {
        root = root.getCause();
      }
      text = root == failure ? failure.toString() : failure + ", caused by " + root;
    } catch (Throwable brokenByAMutant) {
      text = failure.getClass().getName();
    }
    return text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "..." : text;
  }
}
