package dev.witness.gradle;

import dev.witness.ModulePath;
import dev.witness.Project;
import dev.witness.TestEngines;
import dev.witness.TestNgSuites;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.logging.Logging;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.MapProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.provider.SetProperty;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;

/** Holds how a project's tests are run, as well as how its code is compiled. */
public abstract class JavaModule extends JavaCode {
  /** Only Gradle calls this constructor. */
  public JavaModule() {}

  @Classpath
  protected abstract ConfigurableFileCollection getTestClassDirectories();

  @Classpath
  protected abstract ConfigurableFileCollection getTestClasspath();

  @Classpath
  protected abstract ConfigurableFileCollection getEngineClasspath();

  @Input
  protected abstract Property<String> getTestJavaVersion();

  @Internal
  protected abstract Property<File> getTestJava();

  @Internal
  protected abstract Property<File> getWorkingDirectory();

  @Internal
  protected abstract Property<File> getTestReportDirectory();

  @Internal
  protected abstract ListProperty<String> getJvmArguments();

  @Input
  protected abstract ListProperty<String> getTestIncludes();

  @Input
  protected abstract ListProperty<String> getTestExcludes();

  @Input
  protected abstract ListProperty<String> getIncludedTestNames();

  @Input
  protected abstract ListProperty<String> getExcludedTestNames();

  @Input
  protected abstract ListProperty<String> getIncludedTags();

  @Input
  protected abstract ListProperty<String> getExcludedTags();

  @Input
  protected abstract Property<TestEngines.Framework> getFramework();

  @Input
  protected abstract SetProperty<String> getIncludedEngines();

  @Input
  protected abstract SetProperty<String> getExcludedEngines();

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  protected abstract ConfigurableFileCollection getSuiteFiles();

  @Input
  protected abstract ListProperty<String> getListeners();

  @Input
  protected abstract Property<Boolean> getInfersModulePath();

  @Input
  protected abstract Property<Boolean> getIgnoresFailures();

  @Internal
  protected abstract MapProperty<String, String> getEnvironment();

  /**
   * Returns, as text, the settings that may hold absolute paths and so cannot be task inputs as
   * they are.
   */
  final String settingsWithPaths() {
    return List.of(
            getCompilerArguments().get(),
            getJvmArguments().get(),
            new TreeMap<>(getEnvironment().get()),
            getWorkingDirectory().get())
        .toString();
  }

  /**
   * Adds to the project what is needed to order its tests, for which nothing has to be compiled.
   */
  final Project withSourcesAndTestReports(Project project) {
    return withSources(project)
        .testReportDirectories(List.of(getTestReportDirectory().get().toPath()));
  }

  /** Adds to the project everything that is needed to run its tests against mutants. */
  final Project withTests(Project project) {
    withCompiler(withSourcesAndTestReports(project));
    TestEngines engines = TestEngines.of(paths(getTestClasspath()), getFramework().get());
    List<Path> classpath = engines.classpath(this::wantsEngine);
    if (getInfersModulePath().get()) {
      project.modulePath(ModulePath.asGradle(classpath, paths(getTestClassDirectories())));
    }
    project
        .testClassDirectories(engines.hasFramework() ? paths(getTestClassDirectories()) : List.of())
        .testClasspath(classpath)
        .engineClasspath(paths(getEngineClasspath()))
        .testJava(getTestJava().get().toPath())
        .workingDirectory(getWorkingDirectory().get().toPath())
        .jvmArguments(getJvmArguments().get())
        .environment(getEnvironment().get())
        .testIncludes(getTestIncludes().get())
        .testExcludes(getTestExcludes().get())
        .includedTestNames(getIncludedTestNames().get())
        .excludedTestNames(getExcludedTestNames().get())
        .includedTags(getIncludedTags().get())
        .excludedTags(getExcludedTags().get())
        .ignoresFailures(getIgnoresFailures().get());
    TestNgSuites.apply(
        project,
        paths(getSuiteFiles()),
        getListeners().get(),
        (level, line) -> Logging.getLogger(JavaModule.class).warn(line));
    return project;
  }

  private boolean wantsEngine(String id) {
    Set<String> included = getIncludedEngines().get();
    return (included.isEmpty() || included.contains(id))
        && !getExcludedEngines().get().contains(id);
  }
}
