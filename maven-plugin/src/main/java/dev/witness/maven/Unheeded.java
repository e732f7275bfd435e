package dev.witness.maven;

import dev.witness.BuildLog;
import dev.witness.TestEngines;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Names those of a suite's settings that WITNESS cannot follow and that can change a verdict. */
final class Unheeded {
  /** These properties of Surefire's providers choose tests or make their objects. */
  private static final List<String> PROVIDER_PROPERTIES =
      List.of(
          "testnames",
          "methodselectors",
          "objectfactory",
          "testrunfactory",
          "includeTags",
          "excludeTags");

  private Unheeded() {}

  /** Lists each such setting, with what happens in its place. */
  static List<String> settings(Suite suite, TestEngines engines) {
    PluginSettings settings = suite.settings;
    List<String> found = new ArrayList<>();
    if (suite.forks() && settings.isOff("reuseForks", "reuseForks")) {
      found.add("reuseForks (test classes share a JVM)");
    }
    if (settings.text("forkMode", "forkMode").orElse("").matches("always|pertest")) {
      found.add("forkMode (test classes share a JVM)");
    }
    String reruns = "rerunFailingTestsCount";
    if (!settings.text(reruns, suite.property(reruns)).orElse("0").equals("0")) {
      found.add(reruns + " (a test that fails only at first can kill a mutant)");
    }
    Optional<Path> classes = settings.text("classesDirectory").map(suite::path);
    Path compiled = suite.path(suite.module.getBuild().getOutputDirectory());
    if (classes.isPresent() && !classes.get().equals(compiled)) {
      found.add("classesDirectory (mutated classes are compiled from their sources)");
    }
    boolean isTestNg = engines.runs(TestEngines.Framework.TESTNG);
    if (isTestNg && settings.text("objectFactory", "objectFactory").isPresent()) {
      found.add("objectFactory (TestNG's own is used)");
    }
    Map<String, String> properties = settings.map("properties");
    if (properties.containsKey("listener")
        && !isTestNg
        && !engines.runs(TestEngines.Framework.PLATFORM)) {
      found.add("the property listener (JUnit 4's listeners do not run)");
    }
    PROVIDER_PROPERTIES.stream()
        .filter(properties::containsKey)
        .forEach(name -> found.add("the property " + name + " (it has no effect)"));
    return found;
  }

  static void warn(Suite suite, List<String> settings, BuildLog log) {
    if (!settings.isEmpty()) {
      log.log(
          BuildLog.Level.WARN,
          "WITNESS cannot follow these settings of "
              + suite.name()
              + ", so a verdict may differ from the build's: "
              + String.join("; ", settings)
              + ". The crossCheck option compares them.");
    }
  }
}
