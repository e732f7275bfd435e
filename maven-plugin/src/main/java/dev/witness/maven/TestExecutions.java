package dev.witness.maven;

import dev.witness.WitnessException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.BuildBase;
import org.apache.maven.model.ConfigurationContainer;
import org.apache.maven.model.Model;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Finds a module's suites, and those of them that its build runs when no option skips them. */
final class TestExecutions {
  /** The elements that skip tests, with their properties. */
  static final Map<String, String> SKIPS =
      Map.of(
          "skipTests", "skipTests", "skip", "maven.test.skip", "skipExec", "maven.test.skip.exec");

  private static final String DEFAULT = "default-test";

  private final MavenSession session;
  private final MavenProject project;

  /** The suites that have a phase, with Surefire's first. */
  private final List<Suite> bound = new ArrayList<>();

  private final List<Suite> running;

  TestExecutions(MavenSession session, MavenProject project) {
    this.session = session;
    this.project = project;
    for (Runner runner : Runner.values()) {
      Plugin plugin = project.getPlugin(runner.key());
      if (plugin != null) {
        bound(plugin, runner.goal)
            .forEach(
                each ->
                    bound.add(new Suite(session, project, runner, each.getId(), each.getPhase())));
      } else if (runner == Runner.SUREFIRE) {
        bound.add(byDefault());
      }
    }
    running = bound.stream().filter(suite -> !isSkipped(suite)).collect(Collectors.toList());
  }

  /** Lists a plugin's executions of a goal, less those that the POM takes out of the lifecycle. */
  static Stream<PluginExecution> bound(Plugin plugin, String goal) {
    return plugin.getExecutions().stream()
        .filter(each -> each.getGoals().contains(goal))
        .filter(each -> !"none".equals(each.getPhase()) && !"".equals(each.getPhase()));
  }

  /** Refuses an entry of {@code testSuites} that names no suite in any module of the build. */
  static void requireKnown(MavenSession session, MavenProject module, List<String> entries) {
    List<Suite> own = new TestExecutions(session, module).bound;
    for (String entry : entries) {
      if (entry.equals(Suite.ALL) || own.stream().anyMatch(suite -> suite.answersTo(entry))) {
        continue;
      }
      List<Suite> all =
          session.getAllProjects().stream()
              .flatMap(each -> new TestExecutions(session, each).bound.stream())
              .collect(Collectors.toList());
      if (all.stream().noneMatch(suite -> suite.answersTo(entry))) {
        throw new WitnessException(
            WitnessException.Kind.INVALID_OPTION,
            "Option testSuites names '"
                + entry
                + "', which is no suite of this build. Use "
                + all.stream()
                    .map(each -> each.name() + ", ")
                    .distinct()
                    .collect(Collectors.joining())
                + "or all, or activate the profile that has the suite.");
      }
    }
  }

  /** Returns Surefire's default execution, unless the POM turns it off in favour of another. */
  Suite usual() {
    return running.stream()
        .filter(suite -> suite.runner == Runner.SUREFIRE)
        .reduce((first, next) -> next.id.equals(DEFAULT) ? next : first)
        .orElseGet(this::byDefault);
  }

  List<Suite> running() {
    return running;
  }

  /**
   * Returns the suites that these entries of {@code testSuites} choose, in the build's order. With
   * no entries, a module that is a whole build has its usual suite even if the POM skips it.
   */
  List<Suite> chosen(List<String> entries) {
    if (!entries.isEmpty()) {
      return named(running, entries);
    }
    Suite usual = usual();
    boolean runs = running.contains(usual) || session.getAllProjects().size() == 1;
    return runs ? List.of(usual) : List.of();
  }

  /** Returns the suites that these entries name, but that the build skips. */
  List<Suite> skipped(List<String> entries) {
    List<Suite> skipped = named(bound, entries);
    skipped.removeAll(running);
    return skipped;
  }

  /** Whether these settings of Surefire skip the tests, be it by the POM or by an option. */
  static boolean skipsTests(PluginSettings surefire) {
    return SKIPS.entrySet().stream()
        .anyMatch(skip -> surefire.isOn(skip.getKey(), skip.getValue()));
  }

  private static List<Suite> named(List<Suite> suites, List<String> entries) {
    return suites.stream()
        .filter(suite -> entries.stream().anyMatch(suite::answersTo))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private Suite byDefault() {
    return new Suite(session, project, Runner.SUREFIRE, DEFAULT, null);
  }

  private boolean isSkipped(Suite suite) {
    PluginSettings settings = suite.settings;
    return suite.runner == Runner.FAILSAFE && settings.isOn("skipITs", "skipITs")
        || SKIPS.entrySet().stream()
            .anyMatch(
                skip ->
                    settings.isOn(skip.getKey(), skip.getValue())
                        && (settings.text(skip.getKey()).isPresent()
                            ? !isFilledByOption(suite.runner, skip.getKey())
                            : Boolean.parseBoolean(
                                project.getProperties().getProperty(skip.getValue()))));
  }

  /** Whether a POM writes the element as a property that only the command line turns on. */
  private boolean isFilledByOption(Runner runner, String element) {
    Properties options = session.getUserProperties();
    return writtenSettings(runner).stream()
        .map(each -> (Xpp3Dom) each.getConfiguration())
        .filter(configuration -> configuration != null && configuration.getChild(element) != null)
        .map(configuration -> String.valueOf(configuration.getChild(element).getValue()).trim())
        .filter(text -> text.matches("\\$\\{.*}"))
        .map(text -> text.substring(2, text.length() - 1))
        .anyMatch(
            name ->
                options.containsKey(name)
                    && !Boolean.parseBoolean(project.getProperties().getProperty(name)));
  }

  /**
   * Collects a plugin's settings in this POM and its parents, before their properties are filled
   * in.
   */
  private List<ConfigurationContainer> writtenSettings(Runner runner) {
    List<BuildBase> builds = new ArrayList<>();
    for (MavenProject at = project; at != null; at = at.getParent()) {
      Model model = at.getOriginalModel();
      if (model != null) {
        builds.add(model.getBuild());
        model.getProfiles().forEach(profile -> builds.add(profile.getBuild()));
      }
    }
    List<Plugin> plugins = new ArrayList<>();
    for (BuildBase build : builds) {
      if (build != null) {
        plugins.addAll(build.getPlugins());
        if (build.getPluginManagement() != null) {
          plugins.addAll(build.getPluginManagement().getPlugins());
        }
      }
    }
    List<ConfigurationContainer> settings = new ArrayList<>();
    for (Plugin plugin : plugins) {
      if (runner.artifactId().equals(plugin.getArtifactId())) {
        settings.add(plugin);
        settings.addAll(plugin.getExecutions());
      }
    }
    return settings;
  }
}
