package dev.witness.javac;

/**
 * A mutation that can break definite assignment. The first five have the numbers of a boolean
 * site's variants, because the core reads {@link FileFacts.Fact#forbidden} by variant.
 */
enum Change {
  /** The condition becomes {@code false}. */
  FALSE,
  /** The condition becomes {@code true}. */
  TRUE,
  /** The condition becomes its left operand. */
  LEFT,
  /** The condition becomes its right operand. */
  RIGHT,
  /** Both operands of {@code &&} or {@code ||} run. */
  EAGER,
  /** A {@code return}, {@code break} or {@code continue} may be skipped. */
  OPTIONAL
}
