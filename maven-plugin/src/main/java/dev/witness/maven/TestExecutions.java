package dev.witness.maven;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.BuildBase;
import org.apache.maven.model.ConfigurationContainer;
import org.apache.maven.model.Model;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Finds the execution of Surefire that runs a module's tests when no option skips them. */
final class TestExecutions {
  static final String ARTIFACT = "maven-surefire-plugin";
  static final String PLUGIN = "org.apache.maven.plugins:" + ARTIFACT;

  private static final String DEFAULT = "default-test";

  /** The elements that skip tests, with their properties. */
  private static final Map<String, String> SKIPS =
      Map.of(
          "skipTests", "skipTests", "skip", "maven.test.skip", "skipExec", "maven.test.skip.exec");

  private final MavenSession session;
  private final MavenProject project;
  private final Optional<String> running;

  TestExecutions(MavenSession session, MavenProject project) {
    this.session = session;
    this.project = project;
    Plugin plugin = project.getPlugin(PLUGIN);
    Stream<String> bound =
        plugin == null
            ? Stream.of(DEFAULT)
            : plugin.getExecutions().stream()
                .filter(each -> each.getGoals().contains("test") && !"none".equals(each.getPhase()))
                .map(PluginExecution::getId);
    running =
        bound
            .filter(id -> !isSkipped(id))
            .reduce((first, next) -> next.equals(DEFAULT) ? next : first);
  }

  /**
   * Returns the settings of the default execution, unless the POM turns it off in favour of
   * another.
   */
  PluginSettings settings() {
    return settings(running.orElse(DEFAULT));
  }

  /** Whether these settings of Surefire skip the tests, be it by the POM or by an option. */
  static boolean skipsTests(PluginSettings surefire) {
    return SKIPS.entrySet().stream()
        .anyMatch(skip -> surefire.isOn(skip.getKey(), skip.getValue()));
  }

  boolean areSkippedByPom() {
    return running.isEmpty();
  }

  private PluginSettings settings(String id) {
    return PluginSettings.of(session, project, ARTIFACT, id);
  }

  private boolean isSkipped(String id) {
    PluginSettings settings = settings(id);
    return SKIPS.entrySet().stream()
        .anyMatch(
            skip ->
                settings.isOn(skip.getKey(), skip.getValue())
                    && (settings.text(skip.getKey()).isPresent()
                        ? !isFilledByOption(skip.getKey())
                        : Boolean.parseBoolean(
                            project.getProperties().getProperty(skip.getValue()))));
  }

  /** Whether a POM writes the element as a property that only the command line turns on. */
  private boolean isFilledByOption(String element) {
    Properties options = session.getUserProperties();
    return writtenSettings().stream()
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
   * Collects Surefire's settings in this POM and its parents, before their properties are filled
   * in.
   */
  private List<ConfigurationContainer> writtenSettings() {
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
      if (ARTIFACT.equals(plugin.getArtifactId())) {
        settings.add(plugin);
        settings.addAll(plugin.getExecutions());
      }
    }
    return settings;
  }
}
