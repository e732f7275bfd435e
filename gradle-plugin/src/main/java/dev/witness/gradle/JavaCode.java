package dev.witness.gradle;

import dev.witness.Project;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;

/**
 * Holds how a project's code is compiled, as lazy values that the configuration cache can store.
 */
public abstract class JavaCode {
  /** Only Gradle calls this constructor. */
  public JavaCode() {}

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  protected abstract ConfigurableFileCollection getSourceRoots();

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  protected abstract ConfigurableFileCollection getTestSourceRoots();

  @Classpath
  protected abstract ConfigurableFileCollection getClassDirectories();

  @Classpath
  protected abstract ConfigurableFileCollection getCompileClasspath();

  @Classpath
  protected abstract ConfigurableFileCollection getProcessorPath();

  @Internal
  protected abstract Property<File> getCompilerHome();

  @Input
  protected abstract Property<String> getEncoding();

  @Internal
  protected abstract ListProperty<String> getCompilerArguments();

  @Input
  protected abstract ListProperty<String> getSourceIncludes();

  @Input
  protected abstract ListProperty<String> getSourceExcludes();

  @Input
  protected abstract Property<String> getCompilerVersion();

  /** Returns the compiler settings that decide the mutants, as text. */
  final String compilerSettings() {
    return List.of(
            getCompilerArguments().get(),
            getCompilerVersion().get(),
            getEncoding().get(),
            getSourceIncludes().get(),
            getSourceExcludes().get())
        .toString();
  }

  /** Adds to the project what is needed to read its sources. */
  final Project withSources(Project project) {
    return project
        .sourceRoots(paths(getSourceRoots()))
        .sourceFilter(getSourceIncludes().get(), getSourceExcludes().get())
        .testSourceRoots(paths(getTestSourceRoots()))
        .encoding(getEncoding().get());
  }

  /** Adds to the project what is needed to mutate and compile its sources. */
  final Project withCompiler(Project project) {
    return withSources(project)
        .classDirectories(paths(getClassDirectories()))
        .compileClasspath(paths(getCompileClasspath()))
        .processorPath(paths(getProcessorPath()))
        .compilerArguments(getCompilerArguments().get())
        .compilerHome(getCompilerHome().get().toPath());
  }

  static List<Path> paths(FileCollection files) {
    return files.getFiles().stream().map(File::toPath).collect(Collectors.toList());
  }
}
