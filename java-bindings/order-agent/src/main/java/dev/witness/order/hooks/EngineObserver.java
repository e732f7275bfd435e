package dev.witness.order.hooks;

import dev.witness.order.Run;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import org.junit.platform.engine.EngineExecutionListener;
import org.junit.platform.engine.ExecutionRequest;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.UniqueId;

/**
 * Stands between a Platform engine and the launcher's listener. It passes every event on, and
 * orders and records the engine's tests along the way.
 */
final class EngineObserver implements InvocationHandler {
  private final EngineExecutionListener launcher;

  /** Orders the engine's tests. It is null for an engine whose tests are not ordered here. */
  private final PlatformOrder order;

  /** Records the engine's results. It is null where other hooks record them. */
  private final PlatformEvents events;

  EngineObserver(ExecutionRequest request, EngineExecutionListener launcher) {
    this.launcher = launcher;
    List<UniqueId.Segment> id = request.getRootTestDescriptor().getUniqueId().getSegments();
    String engine = id.get(id.size() - 1).getValue();
    switch (engine) {
      case "junit-jupiter":
        order = new PlatformOrder(request, true);
        events = new PlatformEvents(engine);
        break;
      case JUnit4Events.FRAMEWORK:
        order = new PlatformOrder(request, false);
        events = null;
        break;
      case TestNgEvents.FRAMEWORK:
      case "junit-platform-suite":
        order = null;
        events = null;
        break;
      default:
        order = null;
        events = new PlatformEvents(engine);
        Run.current()
            .journal()
            .note("The tests of the engine " + engine + " can be neither ordered nor stopped.");
    }
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    // A start is recorded before the launcher hears of it, and an end afterwards. A runner that
    // repeats these events for JUnit 4 is then inside the test, and is not counted again.
    boolean starts = method.getName().equals("executionStarted");
    if (starts) {
      observe(method, arguments);
    }
    try {
      return method.invoke(launcher, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause();
    } finally {
      if (!starts) {
        observe(method, arguments);
      }
    }
  }

  private void observe(Method method, Object[] arguments) {
    try {
      String event = method.getName();
      if (order != null && event.equals("executionStarted")) {
        order.orderChildren((TestDescriptor) arguments[0]);
      }
      if (events == null) {
        return;
      }
      if (event.equals("executionStarted")) {
        events.started((TestDescriptor) arguments[0]);
      } else if (event.equals("executionSkipped")) {
        events.skipped((TestDescriptor) arguments[0]);
      } else if (event.equals("executionFinished")) {
        events.finished((TestDescriptor) arguments[0], (TestExecutionResult) arguments[1]);
      }
    } catch (RuntimeException | LinkageError failure) {
      Run.current().journal().agentFailed(method.getName(), failure);
    }
  }
}
