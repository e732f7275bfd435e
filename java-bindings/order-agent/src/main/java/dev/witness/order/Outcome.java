package dev.witness.order;

/** How a test ended. A failed assumption counts as a skip. */
public enum Outcome {
  PASS,
  FAIL,
  SKIP
}
