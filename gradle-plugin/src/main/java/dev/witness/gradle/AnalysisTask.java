package dev.witness.gradle;

import dev.witness.Project;
import dev.witness.Witness;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.CacheableTask;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Nested;
import org.gradle.api.tasks.OutputFiles;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;

/** {@code witnessPredict} and {@code witnessVerify}. */
@CacheableTask
public abstract class AnalysisTask extends WitnessTask {
  /** Options that say where or how fast, and cannot change a result. */
  private static final List<String> NO_INPUTS =
      List.of(
          "reportsDirectory",
          "historyDirectory",
          "threads",
          "inputs",
          "majorResults",
          "strategy",
          "seed",
          "failFast");

  /** For Gradle. */
  public AnalysisTask() {}

  @Input
  protected abstract Property<Boolean> getVerify();

  @Nested
  protected abstract JavaModule getModule();

  /**
   * Settings as text, with the checkout's path taken out so that another checkout can share them.
   */
  @Input
  protected final String getSettings() {
    Map<String, String> options = new TreeMap<>(getOptions().get());
    options.keySet().removeAll(NO_INPUTS);
    String place =
        getRootDirectory()
            .get()
            .toPath()
            .relativize(getLayout().getProjectDirectory().getAsFile().toPath())
            .toString();
    return (place + options + getModule().settings())
        .replace(getRootDirectory().get().getPath(), "");
  }

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  protected final FileCollection getModelFile() {
    return getLayout().files(option("model").isEmpty() ? MODEL : option("model"));
  }

  /** Single files, because other tasks and other shards write to the same folder. */
  @OutputFiles
  protected final Map<String, File> getResultFiles() {
    Map<String, File> files = new TreeMap<>();
    for (String name : Witness.resultFiles(options())) {
      files.put(name.replaceAll("\\W", "_"), reportsDirectory().resolve(name).toFile());
    }
    return files;
  }

  final boolean followsFromInputs() {
    return option("since").isEmpty()
        && option("explain").isEmpty()
        && option("budget").matches("(?i)|exact|\\d+");
  }

  @Override
  final void run() {
    Project project = getModule().describe(folders(), true);
    requireSomeAnalysis(
        getVerify().get()
            ? Witness.verify(project, options(), logOf(this))
            : Witness.predict(project, options(), logOf(this)));
  }
}
