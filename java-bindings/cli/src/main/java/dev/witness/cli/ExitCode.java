package dev.witness.cli;

import dev.witness.WitnessException;

/** How a run ended. Scripts rely on these numbers. */
enum ExitCode {
  DONE(0, "The goal finished, and every gate passed."),
  GATE_FAILED(1, "A gate failed."),
  BAD_USAGE(2, "An argument or an option is wrong."),
  TESTS_FAILED(3, "Tests fail with no mutant on."),
  NOT_COMPILED(4, "The sources do not compile."),
  NOTHING_TO_ANALYSE(5, "There are no sources, tests or mutants."),
  FAILED(6, "Something else stopped the goal.");

  final int number;
  final String help;

  ExitCode(int number, String help) {
    this.number = number;
    this.help = help;
  }

  static ExitCode of(WitnessException.Kind kind) {
    switch (kind) {
      case GATE_FAILED:
        return GATE_FAILED;
      case INVALID_OPTION:
        return BAD_USAGE;
      case TESTS_FAILED:
        return TESTS_FAILED;
      case NOT_COMPILED:
        return NOT_COMPILED;
      case NOTHING_TO_ANALYSE:
        return NOTHING_TO_ANALYSE;
      default:
        return FAILED;
    }
  }
}
