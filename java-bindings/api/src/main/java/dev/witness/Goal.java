package dev.witness;

import java.util.Locale;

/** What a user can ask for, as every front end's help describes it. */
public enum Goal {
  PREDICT("Runs the tests once, and predicts the kill matrix, the survivors and the score."),
  VERIFY("Runs mutants for real, guided by the prediction."),
  PRIORITIZE("Orders the tests so that failures come first."),
  TRAIN("Fits witness.model to this project's own executed pairs. Later runs use it."),
  REPORT("Joins the results of modules and shards into one.");

  private final String help;

  Goal(String help) {
    this.help = help;
  }

  /** The name that users type, such as {@code predict}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** What the goal does, in one line. */
  public String help() {
    return help;
  }
}
