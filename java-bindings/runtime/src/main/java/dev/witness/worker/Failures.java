package dev.witness.worker;

/** Puts a throwable into one short line. */
final class Failures {
  private static final int MAX_LENGTH = 300;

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
