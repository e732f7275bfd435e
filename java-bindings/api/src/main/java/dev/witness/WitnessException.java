package dev.witness;

/**
 * A goal could not finish. The message names the cause and the remedy, and needs no stack trace.
 * Programs should act on the {@link #kind}, because the wording may change.
 */
public final class WitnessException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Kind kind;

  /** Why a goal stopped. */
  public enum Kind {
    /** An option or an argument is unknown, or has a value that is not allowed. */
    INVALID_OPTION,
    /**
     * Something about the project or the machine must change, such as a JDK that does not start.
     */
    SETUP,
    /** A file could not be read or written. */
    FILE,
    /** No module has sources, tests and mutants, as {@link Result#requireAnalysis} demands. */
    NOTHING_TO_ANALYSE,
    /** Tests fail on unmutated code. */
    TESTS_FAILED,
    /** The results were written, and they miss a threshold. */
    GATE_FAILED,
    /** The calling thread was interrupted. */
    CANCELLED,
    /** WITNESS has a bug. */
    INTERNAL,
    /** A front end had to compile the project first, and that failed. */
    NOT_COMPILED
  }

  /** Makes an exception of the kind {@link Kind#SETUP}. */
  public WitnessException(String message) {
    this(Kind.SETUP, message);
  }

  /** Makes an exception of the kind {@link Kind#SETUP}, and keeps its cause for a debug log. */
  public WitnessException(String message, Throwable cause) {
    this(Kind.SETUP, message, cause);
  }

  /** Makes an exception whose message is shown to the user as it is. */
  public WitnessException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  /** Makes an exception that also keeps its cause for a debug log. */
  public WitnessException(Kind kind, String message, Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  /** The core calls this method by name, to make the exception for one of its errors. */
  static WitnessException fromCore(String kind, String message) {
    return new WitnessException(Kind.valueOf(kind), message);
  }

  /** Why the goal stopped. */
  public Kind kind() {
    return kind;
  }

  /** Whether the goal wrote its results, and then a threshold failed. */
  public boolean isFailedGate() {
    return kind == Kind.GATE_FAILED;
  }

  /** Whether the goal stopped because tests fail on unmutated code. */
  public boolean isFailingTests() {
    return kind == Kind.TESTS_FAILED;
  }

  /** Whether the exception comes from {@link Result#requireAnalysis}. */
  public boolean isNothingToAnalyse() {
    return kind == Kind.NOTHING_TO_ANALYSE;
  }
}
