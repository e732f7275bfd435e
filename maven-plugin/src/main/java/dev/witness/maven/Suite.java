package dev.witness.maven;

import dev.witness.SurefireVersion;
import dev.witness.WitnessException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;

/** One execution of Surefire or Failsafe in one module. */
final class Suite {
  static final String ALL = "all";

  final MavenProject module;
  final Runner runner;
  final String id;
  final String phase;
  final Optional<Plugin> plugin;
  final SurefireVersion version;
  final PluginSettings settings;

  /** The phase is null if the POM names none. */
  Suite(MavenSession session, MavenProject module, Runner runner, String id, String phase) {
    this.module = module;
    this.runner = runner;
    this.id = id;
    this.phase = phase == null ? runner.goal : phase;
    this.plugin = Optional.ofNullable(module.getPlugin(runner.key()));
    this.version =
        plugin.map(Plugin::getVersion).map(SurefireVersion::of).orElse(SurefireVersion.USUAL);
    this.settings = PluginSettings.of(session, module, runner.artifactId(), id);
  }

  /** The entry of {@code testSuites} that chooses this suite and no other. */
  String name() {
    return runner.prefix() + ":" + id;
  }

  boolean answersTo(String entry) {
    return List.of(ALL, id, name(), runner.prefix(), runner.goal).contains(entry);
  }

  /** Returns the property that stands in for an element, such as {@code failsafe.includes}. */
  String property(String element) {
    return runner.prefix() + "." + element;
  }

  /** Reads a list whose property is {@link #property}, unless the plugin is too old to have it. */
  List<String> list(String element) {
    if (!version.reads(element)) {
      return List.of();
    }
    return version.reads("surefire." + element)
        ? settings.list(element, property(element))
        : settings.list(element);
  }

  Path path(String text) {
    return module.getBasedir().toPath().resolve(text).normalize();
  }

  Path testClasses() {
    return path(
        settings.text("testClassesDirectory").orElse(module.getBuild().getTestOutputDirectory()));
  }

  WitnessException unreadable(Path file, IOException cause) {
    return new WitnessException(
        WitnessException.Kind.FILE,
        "The settings of "
            + name()
            + " name "
            + file
            + ", which cannot be read. Restore it or correct the POM.",
        cause);
  }

  /** Whether the tests get a JVM of their own, and do not run in Maven's. */
  boolean forks() {
    return !settings.text("forkCount", "forkCount").equals(Optional.of("0"))
        && settings
            .text("forkMode", "forkMode")
            .filter(mode -> mode.matches("never|none"))
            .isEmpty();
  }
}
