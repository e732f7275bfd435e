package dev.witness.gradle;

import dev.witness.Options;
import dev.witness.Witness;
import java.io.File;
import org.gradle.api.tasks.Destroys;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.UntrackedTask;

/** {@code witnessTrain}. */
@UntrackedTask(because = "what it learns depends on the history and the clock, which are no inputs")
public abstract class TrainTask extends WitnessTask {
  private final JavaModule module = getProject().getObjects().newInstance(JavaModule.class);

  /** For Gradle. */
  @SuppressWarnings("this-escape")
  public TrainTask() {}

  /** Gradle allows a task that destroys a file no input files. */
  @Internal
  protected final JavaModule getModule() {
    return module;
  }

  /**
   * Makes Gradle read the file again after this task. As an output, it would be refused as an input
   * of the tasks that run before.
   */
  @Destroys
  protected final File getReplacedModel() {
    return getLayout().getProjectDirectory().file(Options.OWN_MODEL).getAsFile();
  }

  @Override
  final void run() {
    requireSomeAnalysis(Witness.train(getModule().withTests(folders()), options(), logOf(this)));
  }
}
