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

  /** Returns the reason and its remedy if the module has no sources, tests or mutants. */
  public Optional<String> nothingToAnalyse() {
    return Optional.ofNullable(nothingToAnalyse);
  }

  /**
   * Throws if there was nothing to analyse, unless the options allow that. In a build of several
   * modules, call it only once all the others have had nothing too.
   */
  public void requireAnalysis(Options options) {
    if (nothingToAnalyse != null && options.failsWhenNoMutations()) {
      throw new WitnessException(
          WitnessException.Kind.NOTHING_TO_ANALYSE, "Nothing to analyse: " + nothingToAnalyse);
    }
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

  /** The mutation score, which is the killed mutants as a percentage of the covered ones. */
  public double score() {
    return score;
  }

  /** Whether {@link Witness#train} wrote a new {@code witness.model}. */
  public boolean modelWritten() {
    return modelWritten;
  }
}
