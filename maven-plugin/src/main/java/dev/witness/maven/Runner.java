package dev.witness.maven;

import java.util.Locale;

/** A plugin that runs tests. Both take the same settings, but under properties of their own. */
enum Runner {
  SUREFIRE("test", "test"),
  FAILSAFE("integration-test", "it.test");

  /** The goal that runs tests, which is also the name of the phase in which it usually does. */
  final String goal;

  /** The property that chooses tests on the command line. */
  final String testProperty;

  Runner(String goal, String testProperty) {
    this.goal = goal;
    this.testProperty = testProperty;
  }

  /** The prefix of the plugin's goals, and of most of its properties. */
  String prefix() {
    return name().toLowerCase(Locale.ROOT);
  }

  String artifactId() {
    return "maven-" + prefix() + "-plugin";
  }

  String key() {
    return "org.apache.maven.plugins:" + artifactId();
  }
}
