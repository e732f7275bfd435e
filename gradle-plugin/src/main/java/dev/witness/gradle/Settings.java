package dev.witness.gradle;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.gradle.api.provider.MapProperty;
import org.gradle.api.provider.Provider;
import org.gradle.api.provider.ProviderFactory;

/** Turns the extension and the command line into options as text, for the core to check. */
final class Settings {
  private Settings() {}

  /** An option that is not set is empty. */
  static void fill(
      MapProperty<String, String> options, WitnessExtension extension, ProviderFactory providers) {
    byName(extension)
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

  private static String text(Object value) {
    return value instanceof Collection
        ? ((Collection<?>) value).stream().map(String::valueOf).collect(Collectors.joining(","))
        : value.toString();
  }

  private static Map<String, Provider<?>> byName(WitnessExtension extension) {
    Map<String, Provider<?>> settings = new LinkedHashMap<>();
    settings.put("targetClasses", extension.getTargetClasses());
    settings.put("excludedClasses", extension.getExcludedClasses());
    settings.put("excludedMethods", extension.getExcludedMethods());
    settings.put("avoidCallsTo", extension.getAvoidCallsTo());
    settings.put("targetTests", extension.getTargetTests());
    settings.put("excludedTestClasses", extension.getExcludedTestClasses());
    settings.put("mutators", extension.getMutators());
    settings.put("model", extension.getModel());
    settings.put("threshold", extension.getThreshold());
    settings.put("rule", extension.getRule());
    settings.put("explain", extension.getExplain());
    settings.put("majorResults", extension.getMajorResults());
    settings.put("outputFormats", extension.getOutputFormats());
    settings.put("threads", extension.getThreads());
    settings.put("skipFailingTests", extension.getSkipFailingTests());
    settings.put("dryRun", extension.getDryRun());
    settings.put("reportsDirectory", extension.getReportsDirectory());
    settings.put("historyDirectory", extension.getHistoryDirectory());
    settings.put("since", extension.getSince());
    settings.put("shard", extension.getShard());
    settings.put("strategy", extension.getStrategy());
    settings.put("seed", extension.getSeed());
    settings.put("failFast", extension.getFailFast());
    settings.put("budget", extension.getBudget());
    settings.put("fullMutationMatrix", extension.getFullMutationMatrix());
    settings.put("mutationThreshold", extension.getMutationThreshold());
    settings.put("testStrengthThreshold", extension.getTestStrengthThreshold());
    settings.put("maxSurviving", extension.getMaxSurviving());
    settings.put("gatePredictions", extension.getGatePredictions());
    settings.put("inputs", extension.getInputs());
    settings.put("failWhenNoMutations", extension.getFailWhenNoMutations());
    settings.put("skip", extension.getSkip());
    return settings;
  }
}
