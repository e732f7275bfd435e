package dev.witness.gradle;

import dev.witness.BuildLog;
import dev.witness.BuildTool;
import dev.witness.Option;
import dev.witness.Options;
import dev.witness.Project;
import dev.witness.Result;
import dev.witness.WitnessException;
import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import javax.inject.Inject;
import org.gradle.api.GradleException;
import org.gradle.api.Task;
import org.gradle.api.file.ProjectLayout;
import org.gradle.api.logging.LogLevel;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.TaskAction;
import org.gradle.work.DisableCachingByDefault;

/**
 * The base of all WITNESS tasks. It holds their options and folders, and turns their errors into
 * build failures.
 */
@DisableCachingByDefault(because = "each task decides")
public abstract class WitnessTask extends OptionsTask {
  /** The work directory, relative to the build directory. */
  static final String WORK = "tmp/witness";

  /** Only Gradle calls this constructor. */
  public WitnessTask() {}

  @Internal
  protected abstract Property<String> getProjectName();

  @Internal
  protected abstract Property<File> getRootDirectory();

  @Internal
  protected abstract Property<Boolean> getIsOnlyProject();

  @Inject
  protected abstract ProjectLayout getLayout();

  abstract void run();

  @TaskAction
  final void execute() {
    try {
      run();
    } catch (WitnessException e) {
      getLogger().debug("WITNESS failed", e);
      throw new GradleException(e.getMessage());
    }
  }

  /**
   * Returns a project that holds only this module's folders, so that no dependency has to be
   * resolved.
   */
  final Project folders() {
    return folders(getLayout(), getProjectName().get(), getRootDirectory().get());
  }

  static Project folders(ProjectLayout layout, String name, File root) {
    Path build = layout.getBuildDirectory().get().getAsFile().toPath();
    return new Project(layout.getProjectDirectory().getAsFile().toPath())
        .name(name)
        .buildTool(BuildTool.GRADLE)
        .rootDirectory(root.toPath())
        .buildDirectory(build)
        .workDirectory(build.resolve(WORK));
  }

  /**
   * Returns a digest of the options and {@code more}, with the checkout's path taken out so that
   * another checkout can share the build cache.
   */
  final String digest(String more) {
    File root = getRootDirectory().get();
    Path place = root.toPath().relativize(getLayout().getProjectDirectory().getAsFile().toPath());
    return Digest.of((place + options().cacheKey() + more).replace(root.getPath(), ""));
  }

  final Options options() {
    return options(getOptions().get());
  }

  static Options options(Map<String, String> values) {
    Options options = new Options();
    values.forEach(options::set);
    return options;
  }

  final Path reportsDirectory() {
    return getLayout()
        .getProjectDirectory()
        .getAsFile()
        .toPath()
        .resolve(options().get(Option.REPORTS_DIRECTORY));
  }

  /**
   * Fails if there was nothing to analyse, but only in a build of one project. One project of
   * several may well be empty, and its task cannot know whether all of them are.
   */
  final void requireSomeAnalysis(Result result) {
    if (getIsOnlyProject().get()) {
      result.requireAnalysis(options());
    }
  }

  static BuildLog logOf(Task task) {
    LogLevel[] levels = {LogLevel.ERROR, LogLevel.WARN, LogLevel.LIFECYCLE, LogLevel.DEBUG};
    return (level, line) -> task.getLogger().log(levels[level.ordinal()], line);
  }
}
