package dev.witness;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The user's options, by the names that {@link Option#key} gives. The core holds their defaults and
 * checks them when a goal runs, so every front end accepts the same values and gives the same
 * messages. The queries here are for what a front end must know before that.
 */
public final class Options {
  /** The file name of the project model, which {@code train} writes beside the build file. */
  public static final String OWN_MODEL = "witness.model";

  private final Map<String, String> values = new TreeMap<>();

  /** Starts with no option set. */
  public Options() {}

  /** Sets an option to a value, or to each value of a collection. A null value changes nothing. */
  public Options set(String name, Object value) {
    if (value != null) {
      values.put(name, text(value));
    }
    return this;
  }

  /** Returns the option as text, which is empty if it is not set. */
  public String get(Option option) {
    return values.getOrDefault(option.key(), "").trim();
  }

  /** Formats a value as the core reads it, with commas between the items of a collection. */
  public static String text(Object value) {
    return value instanceof Collection
        ? ((Collection<?>) value)
            .stream().filter(Objects::nonNull).map(String::valueOf).collect(Collectors.joining(","))
        : value.toString();
  }

  /** Reads a switch that a front end acts on itself, as strictly as the core reads its own. */
  public static boolean isOn(String name, String value) {
    String text = value.trim();
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new WitnessException(
          WitnessException.Kind.INVALID_OPTION,
          "Option " + name + " is '" + value + "'. Use true or false.");
    }
    return Boolean.parseBoolean(text);
  }

  /** Whether the {@code skip} option is on. The caller acts on it, by calling no goal. */
  public boolean skips() {
    return isOn(Option.SKIP, false);
  }

  /** Whether the {@code skip} option is on. If it is, this method also logs that. */
  public boolean skips(BuildLog log) {
    if (skips()) {
      log.log(BuildLog.Level.INFO, "Skipped: the skip option is set.");
    }
    return skips();
  }

  /** Whether {@code failWhenNoMutations} is on. {@link Result#requireAnalysis} acts on it. */
  public boolean failsWhenNoMutations() {
    return isOn(Option.FAIL_WHEN_NO_MUTATIONS, true);
  }

  /** The names in {@code testSuites}. The front end acts on them, by describing those suites. */
  public List<String> testSuites() {
    return Stream.of(get(Option.TEST_SUITES).split(","))
        .map(String::trim)
        .filter(name -> !name.isEmpty())
        .collect(Collectors.toList());
  }

  /** Whether {@code crossModule} is on. When it is off, no upstream module need be described. */
  public boolean crossesModules() {
    return !get(Option.CROSS_MODULE).equalsIgnoreCase("false");
  }

  /**
   * The file that a run takes its model from if it exists. A relative path starts at the module.
   */
  public String modelFile() {
    return get(Option.MODEL).isEmpty() ? OWN_MODEL : get(Option.MODEL);
  }

  /**
   * Whether the files of an earlier {@code predict} or {@code verify} can stand in for a run with
   * the same inputs. They cannot if git or the clock has a say, reasons are to be printed, or the
   * build is to check the verdicts.
   */
  public boolean allowsCaching() {
    return get(Option.SINCE).isEmpty()
        && get(Option.EXPLAIN).isEmpty()
        && get(Option.CROSS_CHECK).isEmpty()
        && get(Option.BUDGET).matches("(?i)|exact|\\d+");
  }

  /** The options that can change what {@code predict} and {@code verify} find, as text. */
  public String cacheKey() {
    Map<String, String> decisive = new TreeMap<>(values);
    for (Option option : Option.values()) {
      if (option.effect() == Option.Effect.INCIDENTAL) {
        decisive.remove(option.key());
      }
    }
    return decisive.toString();
  }

  private boolean isOn(Option option, boolean byDefault) {
    return get(option).isEmpty() ? byDefault : isOn(option.key(), get(option));
  }

  /** The options that the core acts on. */
  Map<String, String> values() {
    Map<String, String> core = new TreeMap<>(values);
    core.remove(Option.SKIP.key());
    core.remove(Option.TEST_SUITES.key());
    core.remove(Option.FAIL_WHEN_NO_MUTATIONS.key());
    return core;
  }
}
