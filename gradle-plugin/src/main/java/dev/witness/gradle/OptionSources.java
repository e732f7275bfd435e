package dev.witness.gradle;

import dev.witness.Options;
import org.gradle.api.provider.MapProperty;
import org.gradle.api.provider.ProviderFactory;

/**
 * Turns the {@code witness} block and the {@code -Pwitness.*} properties into options as text,
 * which the core checks.
 */
final class OptionSources {
  private OptionSources() {}

  /** Sets each option from its property, or else from the block, or else to the empty string. */
  static void fill(
      MapProperty<String, String> options, WitnessExtension extension, ProviderFactory providers) {
    ExtensionValues.of(extension)
        .forEach(
            (name, setting) ->
                options.put(
                    name,
                    providers
                        .gradleProperty("witness." + name)
                        .map(OptionSources::orTrue)
                        .orElse(setting.map(Options::text))
                        .orElse("")));
  }

  /** Reads a property without a value as {@code true}, as Maven does. */
  private static String orTrue(String value) {
    return value.isEmpty() ? "true" : value;
  }
}
