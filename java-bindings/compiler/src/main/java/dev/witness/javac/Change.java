package dev.witness.javac;

/**
 * A change that can upset flow analysis. The first five are numbered like a boolean site's
 * variants.
 */
enum Change {
  FALSE,
  TRUE,
  LEFT,
  RIGHT,
  /** Both operands of {@code &&} or {@code ||} run. */
  EAGER,
  /** A jump may be skipped. */
  OPTIONAL
}
