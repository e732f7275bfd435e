package dev.witness.gradle;

import dev.witness.BuildLog;
import dev.witness.GradleFilter;
import dev.witness.ModulePath;
import dev.witness.Project;
import dev.witness.TestEngines;
import dev.witness.TestNgSuites;
import dev.witness.WitnessException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.gradle.api.file.FileCollection;
import org.gradle.api.file.FileTree;
import org.gradle.api.tasks.testing.Test;
import org.gradle.api.tasks.testing.TestFrameworkOptions;
import org.gradle.api.tasks.testing.junit.JUnitOptions;
import org.gradle.api.tasks.testing.junitplatform.JUnitPlatformOptions;
import org.gradle.api.tasks.testing.testng.TestNGOptions;

/** Holds which tests a test task runs, with which framework and on which class path. */
final class TestChoice {
  private final FileCollection classpath;
  private final FileCollection classDirectories;
  private final FileTree candidates;
  private final boolean infersModulePath;
  private final boolean ignoresFailures;
  private final List<String> includedNames;
  private final List<String> excludedNames;
  private final TestEngines.Framework framework;
  private final List<String> includedTags;
  private final List<String> excludedTags;

  // The configuration cache of Gradle 8 cannot load a list that List.of has made.
  private List<String> includedEngines = new ArrayList<>();
  private List<String> excludedEngines = new ArrayList<>();
  private List<String> listeners = new ArrayList<>();
  private List<File> suiteFiles = new ArrayList<>();
  private String suiteXml = "";

  /** Reads a task that {@link #hasClasses}. */
  TestChoice(Test test) {
    classpath = test.getClasspath();
    classDirectories = test.getTestClassesDirs();
    candidates = test.getCandidateClassFiles();
    infersModulePath = test.getModularity().getInferModulePath().get();
    ignoresFailures = test.getIgnoreFailures();
    includedNames = Arguments.texts(test.getFilter().getIncludePatterns());
    excludedNames = Arguments.texts(test.getFilter().getExcludePatterns());
    TestFrameworkOptions options = test.getOptions();
    if (options instanceof JUnitPlatformOptions) {
      JUnitPlatformOptions platform = (JUnitPlatformOptions) options;
      framework = TestEngines.Framework.PLATFORM;
      includedTags = Arguments.texts(platform.getIncludeTags());
      excludedTags = Arguments.texts(platform.getExcludeTags());
      includedEngines = Arguments.texts(platform.getIncludeEngines());
      excludedEngines = Arguments.texts(platform.getExcludeEngines());
    } else if (options instanceof TestNGOptions) {
      TestNGOptions testNg = (TestNGOptions) options;
      framework = TestEngines.Framework.TESTNG;
      includedTags = Arguments.texts(testNg.getIncludeGroups());
      excludedTags = Arguments.texts(testNg.getExcludeGroups());
      listeners = Arguments.texts(testNg.getListeners());
      suiteFiles = new ArrayList<>(testNg.getSuiteXmlFiles());
      suiteXml = Objects.toString(testNg.getSuiteXmlWriter(), "");
    } else {
      framework = TestEngines.Framework.JUNIT;
      includedTags = Arguments.texts(((JUnitOptions) options).getIncludeCategories());
      excludedTags = Arguments.texts(((JUnitOptions) options).getExcludeCategories());
    }
  }

  /** Tells whether a task has been told where its tests are, which a new one has not. */
  static boolean hasClasses(Test test) {
    return test.getClasspath() != null && test.getTestClassesDirs() != null;
  }

  TestEngines engines() {
    return TestEngines.of(JavaCode.paths(classpath), framework);
  }

  FileCollection classpath() {
    return classpath;
  }

  /** Returns the settings that are not files, as text that may hold secrets. */
  String settings() {
    return List.of(
            infersModulePath,
            ignoresFailures,
            includedNames,
            excludedNames,
            framework,
            includedTags,
            excludedTags,
            includedEngines,
            excludedEngines,
            listeners,
            suiteXml)
        .toString();
  }

  /** Describes the tests that the task would run if it were given these {@code --tests}. */
  Project describe(Project project, List<String> commandLine, BuildLog log) {
    TestEngines engines = engines();
    if (!engines.hasFramework()) {
      return project;
    }
    List<Path> entries = engines.classpath();
    if (infersModulePath) {
      project.modulePath(ModulePath.asGradle(entries, JavaCode.paths(classDirectories)));
    }
    GradleFilter filter = new GradleFilter(JavaCode.files(candidates, ".class"));
    project
        .testClassDirectories(JavaCode.paths(classDirectories))
        .testClasspath(entries)
        .includedTestNames(filter.names(includedNames, commandLine))
        .excludedTestNames(filter.names(excludedNames))
        .engines(includedEngines, excludedEngines)
        .includedTags(includedTags)
        .excludedTags(excludedTags)
        .ignoresFailures(ignoresFailures);
    if (suiteFiles.isEmpty() && suiteXml.isEmpty()) {
      project.testClasses(filter.testClasses(includedNames, commandLine));
    }
    applySuites(project, log);
    return project;
  }

  private void applySuites(Project project, BuildLog log) {
    List<Path> files = suiteFiles.stream().map(File::toPath).collect(Collectors.toList());
    if (suiteXml.isEmpty()) {
      TestNgSuites.apply(project, files, listeners, log);
      return;
    }
    try {
      Path built = Files.createTempFile("witness-suite", ".xml");
      try {
        files.add(Files.writeString(built, suiteXml));
        TestNgSuites.apply(project, files, listeners, log);
      } finally {
        Files.delete(built);
      }
    } catch (IOException e) {
      throw new WitnessException(
          WitnessException.Kind.FILE,
          "Cannot write the suite of suiteXmlBuilder. Check that the temporary folder is writable.",
          e);
    }
  }
}
