package dev.witness.gradle;

import java.util.Collection;
import java.util.stream.Collectors;
import org.gradle.api.provider.MapProperty;
import org.gradle.api.provider.ProviderFactory;

/** Turns the extension and the command line into options as text, for the core to check. */
final class Settings {
  private Settings() {}

  /** An option that is not set is empty. */
  static void fill(
      MapProperty<String, String> options, WitnessExtension extension, ProviderFactory providers) {
    ExtensionValues.of(extension)
        .forEach(
            (name, setting) ->
                options.put(
                    name,
                    providers
                        .gradleProperty("witness." + name)
                        .map(Settings::orTrue)
                        .orElse(setting.map(Settings::text))
                        .orElse("")));
  }

  /** As in Maven, a property without a value is on. */
  private static String orTrue(String value) {
    return value.isEmpty() ? "true" : value;
  }

  static String text(Object value) {
    return value instanceof Collection
        ? ((Collection<?>) value).stream().map(String::valueOf).collect(Collectors.joining(","))
        : value.toString();
  }
}
