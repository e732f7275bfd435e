package dev.witness.gradle;

import dev.witness.Project;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.MapProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;

/** A module's settings as lazy values that the configuration cache can store. */
public abstract class JavaModule {
  /** For Gradle. */
  public JavaModule() {}

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  protected abstract ConfigurableFileCollection getSourceRoots();

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  protected abstract ConfigurableFileCollection getTestSourceRoots();

  @Classpath
  protected abstract ConfigurableFileCollection getClassDirectories();

  @Classpath
  protected abstract ConfigurableFileCollection getTestClassDirectories();

  @Classpath
  protected abstract ConfigurableFileCollection getCompileClasspath();

  @Classpath
  protected abstract ConfigurableFileCollection getTestClasspath();

  @Classpath
  protected abstract ConfigurableFileCollection getEngineClasspath();

  @Input
  protected abstract Property<String> getJavaVersions();

  @Internal
  protected abstract Property<File> getCompilerHome();

  @Internal
  protected abstract Property<File> getTestJava();

  @Internal
  protected abstract Property<File> getWorkingDirectory();

  @Internal
  protected abstract Property<File> getTestReportDirectory();

  @Input
  protected abstract Property<String> getEncoding();

  @Internal
  protected abstract ListProperty<String> getCompilerArguments();

  @Internal
  protected abstract ListProperty<String> getJvmArguments();

  @Input
  protected abstract ListProperty<String> getSourceIncludes();

  @Input
  protected abstract ListProperty<String> getSourceExcludes();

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

  @Internal
  protected abstract MapProperty<String, String> getEnvironment();

  /** The settings that may hold absolute paths, and so cannot be inputs as they are. */
  final String settings() {
    return List.of(
            getCompilerArguments().get(),
            getJvmArguments().get(),
            new TreeMap<>(getEnvironment().get()),
            getWorkingDirectory().get())
        .toString();
  }

  /** Without {@code toRun}, only what is needed to read the sources. */
  final Project describe(Project project, boolean toRun) {
    project
        .sourceRoots(paths(getSourceRoots()))
        .sourceFilter(getSourceIncludes().get(), getSourceExcludes().get())
        .testSourceRoots(paths(getTestSourceRoots()))
        .testReportDirectories(List.of(getTestReportDirectory().get().toPath()));
    if (!toRun) {
      return project;
    }
    return project
        .classDirectories(paths(getClassDirectories()))
        .testClassDirectories(paths(getTestClassDirectories()))
        .compileClasspath(paths(getCompileClasspath()))
        .encoding(getEncoding().get())
        .compilerArguments(getCompilerArguments().get())
        .compilerHome(getCompilerHome().get().toPath())
        .testClasspath(paths(getTestClasspath()))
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
        .excludedTags(getExcludedTags().get());
  }

  static List<Path> paths(FileCollection files) {
    return files.getFiles().stream().map(File::toPath).collect(Collectors.toList());
  }
}
