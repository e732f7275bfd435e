package dev.witness.order.hooks;

import dev.witness.order.Outcome;
import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import dev.witness.order.TestOrder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;

/** Records the results of one JUnit Platform engine in the journal. */
final class PlatformEvents {
  private final String engine;
  private final Map<TestDescriptor, RunningTest> running = new ConcurrentHashMap<>();

  PlatformEvents(String engine) {
    this.engine = engine;
  }

  void started(TestDescriptor descriptor) {
    if (descriptor.isTest()) {
      running.put(descriptor, RunningTest.start());
    }
  }

  void skipped(TestDescriptor descriptor) {
    if (descriptor.getChildren().isEmpty()) {
      record(descriptor, Outcome.SKIP, 0);
    }
    descriptor.getChildren().forEach(this::skipped);
  }

  void finished(TestDescriptor descriptor, TestExecutionResult result) {
    RunningTest test = running.remove(descriptor);
    Outcome outcome = outcome(result);
    if (test != null) {
      record(descriptor, outcome, test.finish());
    } else if (outcome != Outcome.PASS) {
      record(descriptor, outcome, 0);
    }
  }

  private static Outcome outcome(TestExecutionResult result) {
    switch (result.getStatus()) {
      case SUCCESSFUL:
        return Outcome.PASS;
      case FAILED:
        return Outcome.FAIL;
      default:
        return Outcome.SKIP;
    }
  }

  /**
   * Records a result under the outermost method around the node, because a dynamic test may give
   * any source as its own.
   */
  private void record(TestDescriptor descriptor, Outcome outcome, long millis) {
    String className = null;
    String method = TestOrder.ANY_METHOD;
    for (TestDescriptor at = descriptor; at != null; at = at.getParent().orElse(null)) {
      TestSource source = at.getSource().orElse(null);
      if (source instanceof MethodSource) {
        className = ((MethodSource) source).getClassName();
        method = ((MethodSource) source).getMethodName();
      } else if (source instanceof ClassSource && className == null) {
        className = ((ClassSource) source).getClassName();
      }
    }
    Run.current().record(engine, className != null ? className : engine, method, outcome, millis);
  }
}
