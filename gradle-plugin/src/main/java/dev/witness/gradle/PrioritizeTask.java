package dev.witness.gradle;

import dev.witness.TestOrder;
import dev.witness.Witness;
import org.gradle.api.provider.Property;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.UntrackedTask;

/**
 * The task {@code witnessPrioritize}, which orders the tests so that those likeliest to fail run
 * first.
 */
@UntrackedTask(because = "the order depends on the history and on git, which are no inputs")
public abstract class PrioritizeTask extends WitnessTask {
  private final JavaModule module = getProject().getObjects().newInstance(JavaModule.class);

  /** Only Gradle calls this constructor. */
  @SuppressWarnings("this-escape")
  public PrioritizeTask() {}

  /** Tells whether the {@code test} task runs later in the same build. */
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
          () ->
              new TestOrder(module.withSourcesAndTestReports(folders()), options(), logOf(this))
                  .plan());
    } else {
      requireSomeAnalysis(
          module.run(
              this::folders,
              logOf(this),
              compiled ->
                  Witness.prioritize(
                      module.withSourcesAndTestReports(folders()),
                      compiled,
                      options(),
                      logOf(this))));
    }
  }
}
