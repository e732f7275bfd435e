package dev.witness.maven;

import dev.witness.BuildLog;
import dev.witness.ModulePath;
import dev.witness.Project;
import dev.witness.SurefireFilter;
import dev.witness.TestEngines;
import dev.witness.TestNgSuites;
import dev.witness.javac.Jdk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Plugin;

/** Reads which of the compiled tests a suite runs, and on which engines and paths. */
final class SuiteTests {
  private static final List<String> FAILSAFE_INCLUDES =
      List.of("**/IT*.java", "**/*IT.java", "**/*ITCase.java");

  private final Suite suite;
  private final PluginSettings settings;
  private final SuiteClasspath classpath;
  private final SurefireFilter filter;

  /** The patterns of {@code -Dtest}, which replace all other patterns and the suite files. */
  private final Optional<String> test;

  SuiteTests(Suite suite) {
    this.suite = suite;
    this.settings = suite.settings;
    this.classpath = new SuiteClasspath(suite);
    this.filter = new SurefireFilter(suite.testClasses(), classpath.scanned());
    this.test = settings.text("test", suite.runner.testProperty);
  }

  /** Whether the suite's patterns match some class. Tags and engines may yet leave it out. */
  boolean exist() {
    return !suiteFiles().isEmpty() || filter.matchesAny(includes(), excludes());
  }

  void describe(Project description, Optional<Path> java, Repository repository, BuildLog log) {
    List<Path> files = suiteFiles();
    List<Path> own = classpath.entries(repository);
    TestEngines engines = engines(own, files.isEmpty(), repository);
    Unheeded.warn(suite, Unheeded.settings(suite, engines), log);
    if (engines.runs(TestEngines.Framework.PLATFORM)) {
      description.engines(suite.list("includeJUnit5Engines"), suite.list("excludeJUnit5Engines"));
    }
    description
        .testClasspath(engines.classpath())
        .engineClasspath(
            engines.missing().stream().map(repository::jar).collect(Collectors.toList()));
    if (usesModulePath(java)) {
      own.retainAll(engines.classpath());
      description.modulePath(ModulePath.asSurefire(own, classpath.classes(), suite.testClasses()));
    }
    filter.select(description, includes(), excludes());
    Function<String, List<String>> tags =
        engines.runs(TestEngines.Framework.PLATFORM)
            ? PluginSettings::split
            : groups -> List.of(filter.tagExpression(groups));
    settings.text("groups", "groups").map(tags).ifPresent(description::includedTags);
    settings
        .text("excludedGroups", "excludedGroups")
        .map(tags)
        .ifPresent(description::excludedTags);
    if (engines.runs(TestEngines.Framework.TESTNG)) {
      String listeners = settings.map("properties").getOrDefault("listener", "");
      TestNgSuites.apply(description, files, PluginSettings.split(listeners), log);
    }
  }

  private TestEngines engines(List<Path> entries, boolean scansClasses, Repository repository) {
    List<Dependency> dependencies = suite.plugin.map(Plugin::getDependencies).orElse(List.of());
    return TestEngines.asSurefire(
        entries,
        suite.version,
        dependencies.stream().map(Dependency::getArtifactId).collect(Collectors.toList()),
        repository.addedBy(dependencies),
        scansClasses && !"false".equals(settings.map("properties").get("junit")));
  }

  private boolean usesModulePath(Optional<Path> java) {
    boolean isJava8 =
        java.map(file -> suite.path(file.resolveSibling("..").toString()))
            .filter(Jdk::isJava8)
            .isPresent();
    return suite.version.hasModulePath()
        && !isJava8
        && suite.forks()
        && !settings.isOff("useModulePath", suite.property("useModulePath"));
  }

  private List<Path> suiteFiles() {
    return test.isPresent()
        ? List.of()
        : suite.list("suiteXmlFiles").stream().map(suite::path).collect(Collectors.toList());
  }

  private List<String> includes() {
    List<String> usual =
        suite.runner == Runner.FAILSAFE ? FAILSAFE_INCLUDES : suite.version.defaultIncludes();
    return test.map(List::of).orElseGet(() -> patterns("includes", usual));
  }

  private List<String> excludes() {
    return test.isPresent() ? List.of() : patterns("excludes", List.of("**/*$*"));
  }

  private List<String> patterns(String element, List<String> defaults) {
    List<String> patterns = new ArrayList<>(suite.list(element));
    Optional<Path> file =
        settings.text(element + "File", suite.property(element + "File")).map(suite::path);
    try {
      for (String line : file.isPresent() ? Files.readAllLines(file.get()) : List.<String>of()) {
        if (!line.isBlank() && !line.trim().startsWith("#")) {
          patterns.add(line.trim());
        }
      }
    } catch (IOException e) {
      throw suite.unreadable(file.get(), e);
    }
    // Even an empty child, such as <exclude/>, takes the place of the defaults.
    return patterns.isEmpty() && settings.each(element).isEmpty() ? defaults : patterns;
  }
}
