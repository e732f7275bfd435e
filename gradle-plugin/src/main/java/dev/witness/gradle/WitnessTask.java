package dev.witness.gradle;

import dev.witness.BuildLog;
import dev.witness.BuildTool;
import dev.witness.Options;
import dev.witness.Project;
import dev.witness.Result;
import dev.witness.WitnessException;
import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import javax.inject.Inject;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.Task;
import org.gradle.api.file.ProjectLayout;
import org.gradle.api.logging.LogLevel;
import org.gradle.api.provider.MapProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.TaskAction;
import org.gradle.work.DisableCachingByDefault;

/** What all WITNESS tasks share. */
@DisableCachingByDefault(because = "each task decides")
public abstract class WitnessTask extends DefaultTask {
  /** For Gradle. */
  public WitnessTask() {}

  /** Every option by name, as text. An option that is not set is empty. */
  @Internal
  public abstract MapProperty<String, String> getOptions();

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

  /** The module's folders, and nothing that needs resolving. */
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
        .workDirectory(build.resolve("tmp/witness"));
  }

  final Options options() {
    return options(getOptions().get());
  }

  /** Without the two options that the plugin acts on itself. */
  static Options options(Map<String, String> values) {
    Options options = new Options();
    values.forEach(
        (name, value) ->
            options.set(
                name, name.equals("skip") || name.equals("failWhenNoMutations") ? null : value));
    return options;
  }

  final String option(String name) {
    return getOptions().get().getOrDefault(name, "").trim();
  }

  final boolean isOn(String name, boolean byDefault) {
    return option(name).isEmpty() ? byDefault : Options.isOn(name, option(name));
  }

  final Path reportsDirectory() {
    return getLayout()
        .getProjectDirectory()
        .getAsFile()
        .toPath()
        .resolve(option("reportsDirectory"));
  }

  final void requireSomeAnalysis(Result result) {
    if (result.nothingToAnalyse().isPresent()
        && getIsOnlyProject().get()
        && isOn("failWhenNoMutations", true)) {
      throw new WitnessException("Nothing to analyse: " + result.nothingToAnalyse().get());
    }
  }

  static BuildLog logOf(Task task) {
    LogLevel[] levels = {LogLevel.ERROR, LogLevel.WARN, LogLevel.LIFECYCLE, LogLevel.DEBUG};
    return (level, line) -> task.getLogger().log(levels[level.ordinal()], line);
  }
}
