package dev.witness;

import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The user's options, by the names that {@link Option#key} gives. The core holds their defaults and
 * checks them when a goal runs, so every front end accepts the same values and gives the same
 * messages.
 */
public final class Options {
  private final Map<String, String> values = new TreeMap<>();

  /** No option set. */
  public Options() {}

  /** Sets an option to a value, or to each value of a collection. Null leaves it as it is. */
  public Options set(String name, Object value) {
    if (value instanceof Collection) {
      values.put(
          name,
          ((Collection<?>) value)
              .stream()
                  .filter(Objects::nonNull)
                  .map(String::valueOf)
                  .collect(Collectors.joining(",")));
    } else if (value != null) {
      values.put(name, value.toString());
    }
    return this;
  }

  /** Reads a switch that a front end acts on itself, as strictly as the core reads its own. */
  public static boolean isOn(String name, String value) {
    String text = value.trim();
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new WitnessException("Option " + name + " is '" + value + "'. Use true or false.");
    }
    return Boolean.parseBoolean(text);
  }

  /** The {@code skip} option. The caller acts on it, by calling no goal. */
  public boolean skips() {
    return isOn(Option.SKIP, false);
  }

  /** The {@code failWhenNoMutations} option. The caller acts on it, knowing all the modules. */
  public boolean failsWhenNoMutations() {
    return isOn(Option.FAIL_WHEN_NO_MUTATIONS, true);
  }

  private boolean isOn(Option option, boolean byDefault) {
    String value = values.getOrDefault(option.key(), "");
    return value.isBlank() ? byDefault : isOn(option.key(), value);
  }

  /** The options that the core acts on. */
  Map<String, String> values() {
    Map<String, String> core = new TreeMap<>(values);
    core.remove(Option.SKIP.key());
    core.remove(Option.FAIL_WHEN_NO_MUTATIONS.key());
    return core;
  }
}
