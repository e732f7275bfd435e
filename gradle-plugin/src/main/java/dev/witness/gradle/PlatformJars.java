package dev.witness.gradle;

import dev.witness.TestEngines;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.Dependency;
import org.gradle.api.tasks.testing.Test;

/**
 * Resolves the jars of the JUnit Platform that WITNESS needs and a test class path lacks. Their
 * configurations are detached, so the build's locks, excludes and forced versions leave them alone.
 */
final class PlatformJars {
  private final Project project;
  private final Map<String, Configuration> jars = new HashMap<>();

  PlatformJars(Project project) {
    this.project = project;
  }

  /**
   * Lets {@code --write-verification-metadata} record the jars of every test task. Gradle then
   * resolves each named configuration, and records all that is fetched meanwhile.
   */
  static void offerForVerification(Project project) {
    if (project.getGradle().getStartParameter().getWriteDependencyVerifications().isEmpty()) {
      return;
    }
    Configuration named = project.getConfigurations().create("witnessPlatform");
    named.setDescription("Fetches the jars that WITNESS adds to the tests' class paths.");
    named.setCanBeConsumed(false);
    named.getResolutionStrategy().deactivateDependencyLocking();
    named.getIncoming().beforeResolve(unused -> new PlatformJars(project).fetchAll());
  }

  Configuration of(Test test) {
    if (!jars.containsKey(test.getName())) {
      Dependency[] missing =
          missing(test).stream()
              .map(coordinates -> project.getDependencies().create(coordinates + "@jar"))
              .toArray(Dependency[]::new);
      jars.put(
          test.getName(),
          project.getConfigurations().detachedConfiguration(missing).setTransitive(false));
    }
    return jars.get(test.getName());
  }

  /** A project without tests needs no jar, and may have no repository to fetch one from. */
  private static List<String> missing(Test test) {
    if (!test.getEnabled() || !TestChoice.hasClasses(test)) {
      return List.of();
    }
    TestEngines found = new TestChoice(test).engines();
    List<String> missing = new ArrayList<>(found.hasFramework() ? found.missing() : List.of());
    // Gradle, unlike Surefire, runs no Jupiter test unless the build itself has the engine.
    missing.removeIf(jar -> jar.contains(":junit-jupiter-engine:"));
    return missing;
  }

  private void fetchAll() {
    for (String name : TestTasks.names(project)) {
      Test test = project.getTasks().named(name, Test.class).get();
      try {
        of(test).getFiles();
      } catch (GradleException e) {
        test.getLogger()
            .warn(
                "The jars that WITNESS needs for {} are not recorded: {} Add the WITNESS task to"
                    + " this command.",
                test.getPath(),
                e.getMessage());
      }
    }
  }
}
