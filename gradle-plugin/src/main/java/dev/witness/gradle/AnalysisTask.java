package dev.witness.gradle;

import dev.witness.BuildLog;
import dev.witness.Project;
import dev.witness.Witness;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.CacheableTask;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.Nested;
import org.gradle.api.tasks.OutputFiles;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.options.Option;

/** The type of the tasks {@code witnessPredict} and {@code witnessVerify}. */
@CacheableTask
public abstract class AnalysisTask extends WitnessTask {
  /** The folder that marks, in the task's temporary folder, that the task has really run. */
  private static final String RAN = "ran";

  /** Only Gradle calls this constructor. */
  public AnalysisTask() {}

  /** Keeps only the tests that match one of these patterns, as a test task's option does. */
  @Option(
      option = "tests",
      description = "Runs only the tests that match, as gradle test --tests does.")
  public void testsOption(List<String> patterns) {
    getModule().getTestPatterns().set(patterns);
  }

  @Input
  protected abstract Property<Boolean> getVerify();

  @Nested
  protected abstract JavaModule getModule();

  @Input
  protected final String getSettings() {
    return digest(getModule().privateSettings());
  }

  @Internal
  protected abstract Property<Omissions> getOmissions();

  @Internal
  protected abstract ListProperty<File> getUpstreamModules();

  /**
   * Returns the digests of the upstream modules and, for {@code witnessVerify}, their stored
   * results.
   */
  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  protected abstract ConfigurableFileCollection getUpstreamFiles();

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  protected final FileCollection getModelFile() {
    return getLayout().files(options().modelFile());
  }

  /**
   * Declares each result file rather than the reports folder, because other tasks and other shards
   * write there too.
   */
  @OutputFiles
  protected final Map<String, File> getResultFiles() {
    Map<String, File> files = new TreeMap<>();
    for (String name : Witness.resultFiles(options())) {
      files.put(name.replaceAll("\\W", "_"), reportsDirectory().resolve(name).toFile());
    }
    return files;
  }

  @Override
  final void run() {
    List<Path> upstream =
        getUpstreamModules().get().stream().map(File::toPath).collect(Collectors.toList());
    BuildLog log = logOf(this);
    new File(getTemporaryDir(), RAN).mkdir();
    requireSomeAnalysis(
        getModule()
            .run(
                this::folders,
                log,
                described -> {
                  Project project = described.get().upstreamModules(upstream);
                  getOmissions().get().log(getModule().getSuites().get(), log);
                  return getVerify().get()
                      ? Witness.verify(project, options(), log)
                      : Witness.predict(project, options(), log);
                }));
  }

  /** Tells whether the task's inputs decide its results, so that earlier ones can stand in. */
  final boolean allowsCaching() {
    return options().allowsCaching()
        && getModule().getSuites().get().stream().noneMatch(TestSuite::hasActions);
  }

  /**
   * Tells whether the variables and files that the tests read, which are no inputs, are as they
   * were. That is unknown for results that came from the build cache, since no test ran here.
   */
  final boolean readsAreUnchanged() {
    if (!getVerify().get()) {
      return true;
    }
    Project project = getModule().withJvms(this::folders);
    boolean hasResults = Files.exists(reportsDirectory().resolve(Witness.storedResults(options())));
    boolean hasRunHere = Files.exists(getTemporaryDir().toPath().resolve(RAN));
    return (hasRunHere || !hasResults) && Witness.readsAreUnchanged(project);
  }
}
