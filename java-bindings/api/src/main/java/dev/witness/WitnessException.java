package dev.witness;

/**
 * A goal could not finish. The message names the cause and the remedy, and needs no stack trace.
 */
public final class WitnessException extends RuntimeException {
  static final String NOTHING_TO_ANALYSE = "Nothing to analyse: ";

  private static final long serialVersionUID = 1L;

  /** The message is shown to the user as it is. */
  public WitnessException(String message) {
    super(message);
  }

  /** As above, keeping the cause for a debug log. */
  public WitnessException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Whether the goal wrote its results, and then a threshold failed. */
  public boolean isFailedGate() {
    return getMessage().startsWith("The mutation gate failed");
  }

  /** Whether the goal stopped because tests fail on unmutated code. */
  public boolean isFailingTests() {
    return getMessage().matches("(?s)[\\d,]+ tests? failed with no mutant on.*");
  }

  /** Whether it comes from {@link Result#requireAnalysis}. */
  public boolean isNothingToAnalyse() {
    return getMessage().startsWith(NOTHING_TO_ANALYSE);
  }
}
