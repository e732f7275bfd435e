package dev.witness;

import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Describes every option. The plugins' settings, the command line, all help texts and {@code
 * docs/manual/options.md} are made from this list. The core checks the values and applies the
 * defaults.
 */
public enum Option {
  TARGET_CLASSES(
      Group.SCOPE, Kind.LIST, "Globs of the classes to mutate, such as `com.example.*`.", "all"),
  EXCLUDED_CLASSES(Group.SCOPE, Kind.LIST, "Globs of classes not to mutate.", ""),
  EXCLUDED_METHODS(
      Group.SCOPE,
      Kind.LIST,
      "Globs of method names not to mutate. Constructors are `<init>`.",
      ""),
  AVOID_CALLS_TO(
      Group.SCOPE,
      Kind.LIST,
      "Packages and classes whose calls, with their arguments, are not mutated.",
      "common loggers"),
  TARGET_TESTS(
      Group.SCOPE, Kind.LIST, "Globs of the test classes to run.", "all that the build runs"),
  EXCLUDED_TEST_CLASSES(Group.SCOPE, Kind.LIST, "Globs of test classes not to run.", ""),
  TEST_SUITES(
      Group.SCOPE,
      Kind.LIST,
      "The build's [test suites](suites.md) to run: ids of Surefire and Failsafe executions, names of Gradle `Test` tasks, or `all`.",
      "Surefire's default execution, or Gradle's `test`"),
  MUTATORS(
      Group.SCOPE,
      Kind.LIST,
      "[Operators](operators.md) such as `AOR` or `ROR`, or `DEFAULTS` or `ALL`.",
      "`DEFAULTS`"),
  CROSS_MODULE(
      Group.SCOPE,
      Kind.SWITCH,
      "Also try a module's tests on the code of the [modules that it depends on](ci.md#modules).",
      "`true`"),
  SINCE(
      Group.SCOPE,
      Kind.TEXT,
      "A git revision: [only what has changed since then](verify.md#one-change) counts.",
      ""),
  SHARD(
      Group.SCOPE,
      Kind.TEXT,
      "This machine's [share of the mutants](ci.md#shards), such as `2/8`.",
      ""),
  THREADS(
      Group.RUNNING,
      Kind.INTEGER,
      "How many threads analyse, and how many test JVMs run mutants.",
      "one for each core",
      Effect.INCIDENTAL),
  BUDGET(
      Group.RUNNING,
      Kind.TEXT,
      "[How much to run](verify.md#budgets): tests per mutant such as `3`, a time such as `90s` or `5m`, or `exact`, which for `train` is every pair.",
      "`exact` for `verify`, `2m` for `train`"),
  FULL_MUTATION_MATRIX(
      Group.RUNNING,
      Kind.SWITCH,
      "For `verify`: run every covering test under every mutant.",
      "`false`"),
  CROSS_CHECK(
      Group.RUNNING,
      Kind.LIST,
      "For `verify`: [check verdicts against your own build](cross-check.md). A number of them to sample, or mutant ids and places such as `Parser.java:42`.",
      ""),
  SKIP_FAILING_TESTS(
      Group.RUNNING,
      Kind.SWITCH,
      "Leave out tests that fail on unmutated code, instead of stopping.",
      "`false`"),
  DRY_RUN(Group.RUNNING, Kind.SWITCH, "Make and compile the mutants, and run no test.", "`false`"),
  FAIL_WHEN_NO_MUTATIONS(
      Group.RUNNING,
      Kind.SWITCH,
      "Fail if no module has anything to analyse. Under Gradle it applies to builds of one project.",
      "`true`"),
  SKIP(Group.RUNNING, Kind.SWITCH, "Do nothing.", "`false`"),
  MODEL(
      Group.PREDICTING,
      Kind.TEXT,
      "A [model](../internals/model.md) file, or `shipped`.",
      "`witness.model` beside the build file if it exists, else `shipped`"),
  THRESHOLD(
      Group.PREDICTING,
      Kind.NUMBER,
      "The probability from which a test is predicted to kill a mutant.",
      "the model's"),
  RULE(
      Group.PREDICTING,
      Kind.TEXT,
      "How pairs become a mutant's verdict: `calibrated`, or `paper`, under which it is killed if any pair reaches the threshold.",
      "`calibrated`, or `paper` if `threshold` is set"),
  EXPLAIN(
      Group.PREDICTING,
      Kind.LIST,
      "Mutant ids, or places such as `Parser.java:42`, whose reasons are printed.",
      ""),
  MAJOR_RESULTS(
      Group.PREDICTING,
      Kind.LIST,
      "For `train`: folders with [Major's](major.md) `mutants.log`, `covMap.csv`, `killMap.csv` and `testMap.csv` to learn from.",
      "",
      Effect.INCIDENTAL),
  STRATEGY(
      Group.ORDERING,
      Kind.TEXT,
      "How [tests are ordered](ordering.md): `additional` or `total`.",
      "`additional`",
      Effect.INCIDENTAL),
  SEED(
      Group.ORDERING,
      Kind.LONG,
      "Breaks ties between tests, and draws the sample of `crossCheck`.",
      "`0`",
      Effect.INCIDENTAL),
  FAIL_FAST(
      Group.ORDERING,
      Kind.SWITCH,
      "Stop the ordered tests at the first failure.",
      "`false`",
      Effect.INCIDENTAL),
  MUTATION_THRESHOLD(
      Group.GATES, Kind.NUMBER, "Fail if less than this percentage of all mutants is killed.", ""),
  TEST_STRENGTH_THRESHOLD(
      Group.GATES,
      Kind.NUMBER,
      "Fail if less than this percentage of the covered mutants is killed.",
      ""),
  MAX_SURVIVING(
      Group.GATES, Kind.INTEGER, "Fail if more mutants than this survive or are not reached.", ""),
  GATE_PREDICTIONS(
      Group.GATES,
      Kind.SWITCH,
      "Let the [gates](verify.md#gates) judge predicted verdicts too.",
      "`false`"),
  OUTPUT_FORMATS(
      Group.FILES,
      Kind.LIST,
      "The [reports](reports.md) to write, among `CSV`, `HTML`, `JSON`, `XML`, `SARIF` and `MARKDOWN`.",
      "all"),
  REPORTS_DIRECTORY(
      Group.FILES,
      Kind.FOLDER,
      "Where the [results](results.md) go.",
      "`target/witness`, or `build/reports/witness` under Gradle",
      Effect.INCIDENTAL),
  HISTORY_DIRECTORY(
      Group.FILES,
      Kind.FOLDER,
      "A cache that outlives `clean`. A new folder gets a `.gitignore` of its own. Modules may share one.",
      "`.witness`",
      Effect.INCIDENTAL),
  INPUTS(
      Group.FILES,
      Kind.LIST,
      "For `report`: the folders or files of results to join.",
      "the modules' build directories",
      Effect.INCIDENTAL);

  /** The heading that an option stands under. */
  public enum Group {
    SCOPE,
    RUNNING,
    PREDICTING,
    ORDERING,
    GATES,
    FILES;

    /** The heading as text. */
    public String title() {
      return name().charAt(0) + name().substring(1).toLowerCase(Locale.ROOT);
    }
  }

  /** What an option holds, for front ends with typed settings. */
  public enum Kind {
    TEXT,
    LIST,
    SWITCH,
    NUMBER,
    INTEGER,
    LONG,
    FOLDER
  }

  /** Whether an option can change what {@code predict} and {@code verify} find. */
  enum Effect {
    DECISIVE,
    /** The option only says where files go or how fast a run is, or it belongs to another goal. */
    INCIDENTAL
  }

  private static final Pattern WORD_START = Pattern.compile("_(.)");

  private final Group group;
  private final Kind kind;
  private final String meaning;
  private final String byDefault;
  private final Effect effect;

  Option(Group group, Kind kind, String meaning, String byDefault) {
    this(group, kind, meaning, byDefault, Effect.DECISIVE);
  }

  Option(Group group, Kind kind, String meaning, String byDefault, Effect effect) {
    this.group = group;
    this.kind = kind;
    this.meaning = meaning;
    this.byDefault = byDefault;
    this.effect = effect;
  }

  Effect effect() {
    return effect;
  }

  /** The name that users type, such as {@code targetClasses}. */
  public String key() {
    return WORD_START
        .matcher(name().toLowerCase(Locale.ROOT))
        .replaceAll(start -> start.group(1).toUpperCase(Locale.ROOT));
  }

  /** The heading that the option stands under. */
  public Group group() {
    return group;
  }

  /** The kind of value that the option holds. */
  public Kind kind() {
    return kind;
  }

  /** What the option does, as Markdown whose links start in {@code docs/manual}. */
  public String meaning() {
    return meaning;
  }

  /** Describes the default in Markdown. The text is empty if the option has no default. */
  public String byDefault() {
    return byDefault;
  }

  /** The meaning and the default, as plain text. */
  public String help() {
    String markdown = byDefault.isEmpty() ? meaning : meaning + " Default: " + byDefault + ".";
    return markdown.replaceAll("\\[(.*?)]\\(.*?\\)", "$1").replace("`", "");
  }
}
