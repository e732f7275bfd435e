package dev.witness.maven;

import java.util.List;
import java.util.Optional;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;

/** One execution of Surefire or Failsafe in one module. */
final class Suite {
  static final String ALL = "all";

  final Runner runner;
  final String id;
  final String phase;
  final Optional<Plugin> plugin;
  final PluginSettings settings;

  /** The phase is null if the POM names none. */
  Suite(MavenSession session, MavenProject project, Runner runner, String id, String phase) {
    this.runner = runner;
    this.id = id;
    this.phase = phase == null ? runner.goal : phase;
    this.plugin = Optional.ofNullable(project.getPlugin(runner.key()));
    this.settings = PluginSettings.of(session, project, runner.artifactId(), id);
  }

  /** The entry of {@code testSuites} that chooses this suite and no other. */
  String name() {
    return runner.prefix() + ":" + id;
  }

  boolean answersTo(String entry) {
    return List.of(ALL, id, name(), runner.prefix(), runner.goal).contains(entry);
  }
}
