package dev.witness.order;

/** How a test ended. A failed assumption is a skip. */
public enum Outcome {
  PASS,
  FAIL,
  SKIP
}
