package dev.witness;

import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The user's options, by the names in {@code docs/options.md}. The core holds their defaults and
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

  Map<String, String> values() {
    return values;
  }
}
