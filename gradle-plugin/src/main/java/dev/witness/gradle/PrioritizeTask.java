package dev.witness.gradle;

import dev.witness.TestOrder;
import dev.witness.Witness;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.UntrackedTask;

/** {@code witnessPrioritize}. */
@UntrackedTask(because = "the order depends on the history and on git, which are no inputs")
public abstract class PrioritizeTask extends WitnessTask {
  private final JavaModule module = getProject().getObjects().newInstance(JavaModule.class);

  /** For Gradle. */
  @SuppressWarnings("this-escape")
  public PrioritizeTask() {}

  @Internal
  protected abstract Property<Boolean> getTestsFollow();

  @Internal
  protected final JavaModule getModule() {
    return module;
  }

  @Override
  final void run() {
    if (getTestsFollow().get()) {
      TestOrder.guarded(
          logOf(this),
          () -> new TestOrder(module.toOrder(folders()), options(), logOf(this)).plan());
    } else {
      requireSomeAnalysis(
          Witness.prioritize(
              module.toOrder(folders()),
              () -> module.withTests(folders()),
              options(),
              logOf(this)));
    }
  }
}
