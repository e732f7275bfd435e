package dev.witness.gradle;

import dev.witness.Options;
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
                        .orElse(setting.map(Options::text))
                        .orElse("")));
  }

  /** As in Maven, a property without a value is on. */
  private static String orTrue(String value) {
    return value.isEmpty() ? "true" : value;
  }
}
