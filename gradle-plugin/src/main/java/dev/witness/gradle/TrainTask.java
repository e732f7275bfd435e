package dev.witness.gradle;

import dev.witness.Options;
import dev.witness.Witness;
import java.io.File;
import java.util.List;
import org.gradle.api.tasks.Destroys;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.UntrackedTask;
import org.gradle.api.tasks.options.Option;

/** The task {@code witnessTrain}, which fits the project model. */
@UntrackedTask(because = "what it learns depends on the history and the clock, which are no inputs")
public abstract class TrainTask extends WitnessTask {
  private final JavaModule module = getProject().getObjects().newInstance(JavaModule.class);

  /** Only Gradle calls this constructor. */
  @SuppressWarnings("this-escape")
  public TrainTask() {}

  /** Keeps only the tests that match one of these patterns, as a test task's option does. */
  @Option(
      option = "tests",
      description = "Runs only the tests that match, as gradle test --tests does.")
  public void testsOption(List<String> patterns) {
    getModule().getTestPatterns().set(patterns);
  }

  /**
   * The module is not declared as an input, because Gradle allows no input files to a task that
   * destroys a file.
   */
  @Internal
  protected final JavaModule getModule() {
    return module;
  }

  /**
   * Declares the project model as destroyed, so that Gradle reads the file again after this task.
   * If it were an output, Gradle would refuse it as an input of the tasks that run earlier.
   */
  @Destroys
  protected final File getReplacedModel() {
    return getLayout().getProjectDirectory().file(Options.OWN_MODEL).getAsFile();
  }

  @Override
  final void run() {
    requireSomeAnalysis(
        module.run(
            this::folders,
            logOf(this),
            project -> Witness.train(project.get(), options(), logOf(this))));
  }
}
