package dev.witness;

import java.util.Optional;

/** The headline of a run. The details are in the files of the reports directory. */
public final class Result {
  private String nothingToAnalyse;
  private int mutants;
  private int covered;
  private int killed;
  private double score;
  private boolean modelWritten;

  private Result() {}

  /**
   * Present if the module has no sources, tests or mutants: the reason, with its remedy. The caller
   * should fail with it if that holds for every module of the build.
   */
  public Optional<String> nothingToAnalyse() {
    return Optional.ofNullable(nothingToAnalyse);
  }

  /** How many mutants were made. */
  public int mutants() {
    return mutants;
  }

  /** How many mutants some test reaches. */
  public int covered() {
    return covered;
  }

  /** How many mutants were killed, or are predicted to be. */
  public int killed() {
    return killed;
  }

  /** The killed mutants as a percentage of the covered ones. */
  public double score() {
    return score;
  }

  /** Whether {@link Witness#train} wrote a new {@code witness.model}. */
  public boolean modelWritten() {
    return modelWritten;
  }
}
