package dev.witness.order.hooks;

import dev.witness.order.FailFast;
import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.junit.platform.engine.EngineExecutionListener;
import org.junit.platform.engine.ExecutionRequest;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.support.hierarchical.Node.SkipResult;

/**
 * The hooks that patched JUnit Platform engines call, to have their tests ordered, recorded and
 * skipped.
 */
public final class PlatformHooks {
  /**
   * The roots of the engines that the build started. They are compared by identity, because a run
   * that a test starts itself has an equal root.
   */
  private static final Set<TestDescriptor> ROOTS =
      Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));

  private PlatformHooks() {}

  /** Puts an observer between an engine and the launcher. */
  public static EngineExecutionListener observe(
      ExecutionRequest request, EngineExecutionListener listener) {
    TestDescriptor root = request.getRootTestDescriptor();
    if (root.getChildren().isEmpty() || RunningTest.enclosesCaller()) {
      return listener;
    }
    ROOTS.add(root);
    // A proxy also passes on the events that later versions of the Platform add.
    return (EngineExecutionListener)
        Proxy.newProxyInstance(
            EngineExecutionListener.class.getClassLoader(),
            new Class<?>[] {EngineExecutionListener.class},
            new EngineObserver(request, listener));
  }

  /** Skips a Jupiter class, method or invocation once a test has failed. */
  public static SkipResult skip(TestDescriptor descriptor, SkipResult usual) {
    if (usual.isSkipped() || !Run.current().failFast().shouldStop()) {
      return usual;
    }
    TestDescriptor root = descriptor;
    while (!ROOTS.contains(root)) {
      if (!root.getParent().isPresent()) {
        return usual;
      }
      root = root.getParent().get();
    }
    return SkipResult.skip(FailFast.REASON);
  }
}
