package dev.witness.gradle;

import dev.witness.Options;
import dev.witness.TestOrder;
import java.io.File;
import java.util.List;
import java.util.Map;
import org.gradle.api.Action;
import org.gradle.api.Task;
import org.gradle.api.file.ProjectLayout;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.testing.Test;
import org.gradle.api.tasks.testing.TestDescriptor;
import org.gradle.api.tasks.testing.TestListener;
import org.gradle.api.tasks.testing.TestResult;

/**
 * Adds the ordering agent to the test task as it starts. By then its inputs are recorded, so the
 * order never makes it out of date.
 */
final class OrderedTests implements Action<Task> {
  private final ProjectLayout layout;
  private final String name;
  private final File root;
  private final Provider<Map<String, String>> options;
  private final boolean retries;

  OrderedTests(PrioritizeTask task, boolean retries) {
    this.layout = task.getLayout();
    this.name = task.getProjectName().get();
    this.root = task.getRootDirectory().get();
    this.options = task.getOptions();
    this.retries = retries;
  }

  @Override
  public void execute(Task task) {
    Test test = (Test) task;
    Options given = WitnessTask.options(options.get());
    if (given.skips()) {
      return;
    }
    TestOrder order =
        new TestOrder(WitnessTask.folders(layout, name, root), given, WitnessTask.logOf(test));
    order
        .jvmArgument(false, test.getMaxParallelForks() > 1 || test.getForkEvery() > 0, retries)
        .ifPresent(
            argument -> {
              test.getJvmArgumentProviders().add(() -> List.of(argument));
              test.addTestListener(new OrderReviewer(order));
            });
  }

  /**
   * Reviews the test run when it ends. This is a listener because a {@code doLast} action would not
   * run after a test has failed.
   */
  private static final class OrderReviewer implements TestListener {
    private final TestOrder order;

    OrderReviewer(TestOrder order) {
      this.order = order;
    }

    @Override
    public void afterSuite(TestDescriptor suite, TestResult result) {
      if (suite.getParent() == null) {
        order.review("gradle test -Pwitness.skip");
      }
    }

    @Override
    public void beforeSuite(TestDescriptor suite) {}

    @Override
    public void beforeTest(TestDescriptor test) {}

    @Override
    public void afterTest(TestDescriptor test, TestResult result) {}
  }
}
