package dev.witness.gradle;

import dev.witness.CompilerArguments;
import dev.witness.Project;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.FileCollection;
import org.gradle.api.file.FileTree;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.IgnoreEmptyDirectories;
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

  /** Returns the files that the build's compilers are given. */
  @InputFiles
  @IgnoreEmptyDirectories
  @PathSensitive(PathSensitivity.RELATIVE)
  protected abstract ConfigurableFileCollection getSources();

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
  protected abstract Property<Arguments> getCompilerArguments();

  /**
   * Returns the release, which is empty if there is none, the source level and the target level.
   */
  @Input
  protected abstract ListProperty<String> getLevels();

  @Input
  protected abstract Property<String> getCompilerVersion();

  /** Returns the compiler settings that decide the mutants, as text. */
  final String compilerSettings() {
    return List.of(arguments(), getCompilerVersion().get(), getEncoding().get()).toString();
  }

  /** Adds to the project what is needed to read its sources. */
  final Project withSources(Project project) {
    Map<Path, String> sources = files(getSources().getAsFileTree(), ".java");
    List<Path> roots = new ArrayList<>(paths(getSourceRoots()));
    // A compile task can be given sources that no source set has.
    sources.forEach(
        (file, name) -> {
          if (roots.stream().noneMatch(file::startsWith)) {
            roots.add(file.resolve(name.replaceAll("[^/]+", "..")).normalize());
          }
        });
    return project
        .sourceRoots(roots)
        .compiledSources(sources.keySet())
        .encoding(getEncoding().get());
  }

  /** Adds to the project what is needed to mutate and compile its sources. */
  final Project withCompiler(Project project) {
    return withSources(project)
        .classDirectories(paths(getClassDirectories()))
        .compileClasspath(paths(getCompileClasspath()))
        .processorPath(paths(getProcessorPath()))
        .compilerArguments(arguments())
        .compilerHome(getCompilerHome().get().toPath());
  }

  private List<String> arguments() {
    List<String> levels = getLevels().get();
    return CompilerArguments.withLevel(
        getCompilerArguments().get().get(),
        Optional.of(levels.get(0)).filter(release -> !release.isEmpty()),
        levels.get(1),
        levels.get(2));
  }

  static List<Path> paths(FileCollection files) {
    return files.getFiles().stream().map(File::toPath).collect(Collectors.toList());
  }

  /** Maps a tree's files of one extension to their paths from its roots, with forward slashes. */
  static Map<Path, String> files(FileTree tree, String extension) {
    Map<Path, String> files = new TreeMap<>();
    tree.visit(
        entry -> {
          if (!entry.isDirectory() && entry.getName().endsWith(extension)) {
            files.put(entry.getFile().toPath(), entry.getPath());
          }
        });
    return files;
  }
}
