package dev.witness;

/**
 * A goal could not finish. The message names the cause and the remedy, and needs no stack trace.
 */
public final class WitnessException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The message is shown to the user as it is. */
  public WitnessException(String message) {
    super(message);
  }

  /** As above, keeping the cause for a debug log. */
  public WitnessException(String message, Throwable cause) {
    super(message, cause);
  }
}
