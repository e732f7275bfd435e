package dev.witness.cli;

/** Ends the run with a message, which names the cause and the remedy. */
final class Stop extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final ExitCode code;

  Stop(ExitCode code, String message) {
    super(message);
    this.code = code;
  }
}
