package dev.witness.maven;

import dev.witness.TestOrder;
import dev.witness.Witness;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Orders the tests so that failures come first. Followed by {@code test}, they run in that order.
 */
@Mojo(name = "prioritize", defaultPhase = LifecyclePhase.PROCESS_TEST_CLASSES, threadSafe = true)
public final class PrioritizeMojo extends WitnessMojo {
  private static final Pattern RUNS_TESTS =
      Pattern.compile(
          "test|(prepare-)?package|(pre-|post-)?integration-test|verify|install|deploy|(.*:)?(maven-)?surefire(-plugin)?:(.*:)?test(@.*)?");

  @Override
  void run() {
    if (!testsFollow()) {
      requireSomeAnalysis(
          Witness.prioritize(plainProject(), this::compiledProject, options(), this::log));
      return;
    }
    TestOrder.guarded(this::log, () -> new TestOrder(plainProject(), options(), this::log))
        .filter(TestOrder::plan)
        .ifPresent(order -> OrderedTests.attach(order, session, project, this::log));
  }

  private boolean testsFollow() {
    List<String> goals =
        session.getGoals().isEmpty() && project.getDefaultGoal() != null
            ? List.of(project.getDefaultGoal().trim().split("\\s+"))
            : session.getGoals();
    boolean isBound = execution.getSource() != MojoExecution.Source.CLI;
    return isBound
        || !project.hasLifecyclePhase("test")
            && goals.stream().anyMatch(RUNS_TESTS.asMatchPredicate());
  }
}
