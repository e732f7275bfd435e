package dev.witness.maven;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.artifact.resolver.filter.ScopeArtifactFilter;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Exclusion;
import org.apache.maven.shared.artifact.filter.PatternIncludesArtifactFilter;

/** Puts a suite's class path together as Surefire does. */
final class SuiteClasspath {
  private final Suite suite;
  private final PluginSettings settings;

  SuiteClasspath(Suite suite) {
    this.suite = suite;
    this.settings = suite.settings;
  }

  /** Lists the entries that need no fetching. */
  List<Path> entries() {
    List<Path> entries = new ArrayList<>(List.of(suite.testClasses(), classes()));
    Predicate<Artifact> isExcluded =
        matching(settings.list("classpathDependencyExcludes", "maven.test.dependency.excludes"));
    Predicate<Artifact> hasExcludedScope =
        artifact ->
            settings
                .text("classpathDependencyScopeExclude")
                .filter(scope -> new ScopeArtifactFilter(scope).include(artifact))
                .isPresent();
    entries.addAll(dependencies(isExcluded.or(hasExcludedScope).negate()));
    for (String element :
        settings.list("additionalClasspathElements", "maven.test.additionalClasspath")) {
      PluginSettings.split(element).forEach(entry -> entries.add(suite.path(entry)));
    }
    return entries;
  }

  /** Lists all entries. Each additional dependency is resolved apart from the others. */
  List<Path> entries(Repository repository) {
    List<Path> entries = entries();
    if (suite.version.reads("additionalClasspathDependencies")) {
      for (PluginSettings each : settings.each("additionalClasspathDependencies")) {
        entries.addAll(repository.runtimeOf(dependency(each)));
      }
    }
    return entries;
  }

  /** Lists the dependencies whose tests the suite runs too. */
  List<Path> scanned() {
    return dependencies(matching(settings.list("dependenciesToScan", "dependenciesToScan")));
  }

  /** A jar does not count, because it is missing or stale until the build has packaged it. */
  Path classes() {
    return settings
        .text("classesDirectory")
        .map(suite::path)
        .filter(Files::isDirectory)
        .orElse(suite.path(suite.module.getBuild().getOutputDirectory()));
  }

  private List<Path> dependencies(Predicate<Artifact> isWanted) {
    return suite.module.getArtifacts().stream()
        .filter(Description::isOnClasspath)
        .filter(isWanted)
        .map(artifact -> artifact.getFile().toPath())
        .collect(Collectors.toList());
  }

  private static Predicate<Artifact> matching(List<String> patterns) {
    return patterns.isEmpty()
        ? artifact -> false
        : new PatternIncludesArtifactFilter(patterns)::include;
  }

  private static Dependency dependency(PluginSettings element) {
    Dependency dependency = new Dependency();
    element.text("groupId").ifPresent(dependency::setGroupId);
    element.text("artifactId").ifPresent(dependency::setArtifactId);
    element.text("version").ifPresent(dependency::setVersion);
    element.text("type").ifPresent(dependency::setType);
    element.text("classifier").ifPresent(dependency::setClassifier);
    element.text("scope").ifPresent(dependency::setScope);
    for (PluginSettings each : element.each("exclusions")) {
      Exclusion exclusion = new Exclusion();
      each.text("groupId").ifPresent(exclusion::setGroupId);
      each.text("artifactId").ifPresent(exclusion::setArtifactId);
      dependency.addExclusion(exclusion);
    }
    return dependency;
  }
}
