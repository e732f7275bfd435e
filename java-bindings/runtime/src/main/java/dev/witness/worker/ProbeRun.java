package dev.witness.worker;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.platform.engine.DiscoverySelector;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * Runs one test class with the probes on, and decides which tests each stretch of execution belongs
 * to. Discovery and a container's set-up and tear-down belong to all its tests. What runs between
 * two sibling tests, such as the test class's constructor or a condition, belongs to the second. If
 * an engine runs tests side by side, everything belongs to all of them.
 */
final class ProbeRun implements TestExecutionListener {
  private final ProbeLog log;
  private final String className;
  private final boolean couplesJupiter;
  private final Set<Integer> all = new LinkedHashSet<>();
  private final Deque<Set<Integer>> containers = new ArrayDeque<>();
  private final Deque<String> containerIds = new ArrayDeque<>();
  private final Set<Integer> ran = new HashSet<>();
  private TestPlan plan;
  private TestIdentifier running;
  private Thread runningThread;
  private int test;
  private long started;
  private boolean afterSibling;
  private boolean overlapped;
  private volatile boolean failed;

  private ProbeRun(ProbeLog log, String className, boolean couplesJupiter) {
    this.log = log;
    this.className = className;
    this.couplesJupiter = couplesJupiter;
  }

  /**
   * Carries out the {@code probe} command. Each class gets a launcher request of its own, so that
   * code that its discovery runs is attributed to its tests. What the session's listeners run
   * belongs to every test.
   */
  static void run(Platform platform, ProbeLog log, List<String> classes, Channel channel)
      throws Exception {
    boolean couplesJupiter = platform.couplesJupiter();
    Reads.begin();
    try (ProbeLog output = log) {
      platform.open();
      output.closeScope(output.allTests());
      for (String names : classes) {
        channel.reply("class", names);
        String[] together = names.split(",");
        Reads.testClass(together[0]);
        ProbeRun run = new ProbeRun(output, together[0], couplesJupiter);
        run.runClasses(together, platform);
        if (run.failed) {
          channel.reply("failed");
        }
      }
      platform.close();
      output.closeScope(output.allTests());
    } catch (IOException e) {
      channel.reply("unwritten", e.getMessage());
      return;
    }
    Reads.finish();
    Swapper.missed().forEach(name -> channel.reply("missed", name));
    channel.reply("done");
  }

  private void runClasses(String[] names, Platform platform) {
    List<DiscoverySelector> selectors = new ArrayList<>();
    for (String name : names) {
      try {
        Class<?> type = Class.forName(name, false, ClassLoader.getSystemClassLoader());
        boolean inner = type.getEnclosingClass() != null && !Modifier.isStatic(type.getModifiers());
        if (!inner && !type.isAnonymousClass()) {
          // Selecting by name lets a framework such as Quarkus load the class in a loader of its
          // own.
          selectors.add(DiscoverySelectors.selectClass(name));
        }
      } catch (ClassNotFoundException | LinkageError e) {
        log.classFailed(name, e);
        failed = true;
      }
    }
    if (!selectors.isEmpty()) {
      int first = log.closedScopes();
      try {
        platform.run(selectors, this);
      } catch (RuntimeException e) {
        // An engine may refuse a class in its discovery, as TestNG does one that needs another's
        // group.
        if (plan != null) {
          throw e;
        }
        log.classFailed(className, e);
        failed = true;
      }
      log.closeScope(all);
      if (overlapped) {
        log.reassign(first, all);
      }
    }
  }

  @Override
  public void testPlanExecutionStarted(TestPlan testPlan) {
    plan = testPlan;
    plan.getRoots().forEach(root -> forEachTest(root, node -> all.add(number(node))));
    containers.push(all);
    containerIds.push("");
  }

  @Override
  public synchronized void executionStarted(TestIdentifier node) {
    if (isPartOfTest(node)) {
      return;
    }
    begin(node);
    if (nameOf(node) == null) {
      containers.push(testsOf(node));
      containerIds.push(node.getUniqueId());
    } else {
      running = node;
      runningThread = Thread.currentThread();
      test = register(node);
      started = System.nanoTime();
    }
  }

  /** A test that a condition skips counts as one that ran, since a mutant may enable it. */
  @Override
  public synchronized void executionSkipped(TestIdentifier node, String reason) {
    if (!isPartOfTest(node) && !Coupling.isAlwaysSkipped(node)) {
      begin(node);
      log.closeScope(addUnstarted(node));
      afterSibling = true;
    }
  }

  @Override
  public synchronized void executionFinished(TestIdentifier node, TestExecutionResult result) {
    Throwable failure =
        result.getStatus() == TestExecutionResult.Status.FAILED
            ? result.getThrowable().orElseGet(AssertionError::new)
            : null;
    failed |= failure != null;
    if (nameOf(node) != null || isPartOfTest(node)) {
      if (failure != null) {
        log.failed(number(outermostTest(node)), failure);
      }
      if (node.equals(running)) {
        endTest();
      }
      return;
    }
    endTest();
    Set<Integer> tests = overlapped ? testsOf(node) : containers.pop();
    containerIds.poll();
    if (failure != null && tests.isEmpty()) {
      log.classFailed(className, failure);
    } else if (failure != null) {
      tests.forEach(each -> log.failed(each, failure));
    } else if (result.getStatus() == TestExecutionResult.Status.ABORTED) {
      addUnstarted(node);
    }
    log.closeScope(tests);
    afterSibling = true;
  }

  /**
   * Ends what came before a node. That may be a test, because TestNG reports the end of a method
   * with a data provider only when its class ends.
   */
  private void begin(TestIdentifier node) {
    overlapped |=
        running != null && runningThread != Thread.currentThread()
            || !node.getParentId().orElse("").equals(containerIds.peek());
    endTest();
    if (!afterSibling) {
      log.closeScope(containers.peek());
    }
    afterSibling = false;
  }

  private void endTest() {
    if (running != null) {
      log.ran(test, running.getUniqueId(), System.nanoTime() - started);
      log.closeScope(Collections.singleton(test));
      running = null;
      afterSibling = true;
    }
  }

  /** Records the node's tests that have not started as having run, and returns all its tests. */
  private Set<Integer> addUnstarted(TestIdentifier node) {
    forEachTest(
        node,
        each -> {
          if (!ran.contains(number(each)) && !Coupling.isAlwaysSkipped(each)) {
            log.ran(register(each), each.getUniqueId(), 0);
          }
        });
    return testsOf(node);
  }

  /** Returns the number of a test that runs. Its containers may not have had it in the plan. */
  private int register(TestIdentifier node) {
    int number = number(node);
    containers.forEach(tests -> tests.add(number));
    if (ran.add(number)) {
      log.couple(number, new Coupling(node, plan, couplesJupiter));
    }
    return number;
  }

  /** Whether the node is a parameter set or a dynamic test of some test. */
  private boolean isPartOfTest(TestIdentifier node) {
    return outermostTest(node) != node;
  }

  private TestIdentifier outermostTest(TestIdentifier node) {
    TestIdentifier outermost = node;
    for (TestIdentifier at = node; at != null; at = plan.getParent(at).orElse(null)) {
      outermost = at != node && TestName.isTest(at) ? at : outermost;
    }
    return outermost;
  }

  private Set<Integer> testsOf(TestIdentifier node) {
    Set<Integer> tests = new LinkedHashSet<>();
    forEachTest(node, each -> tests.add(number(each)));
    return tests;
  }

  private void forEachTest(TestIdentifier node, Consumer<TestIdentifier> action) {
    if (TestName.isTest(node)) {
      action.accept(node);
    } else {
      plan.getChildren(node).forEach(child -> forEachTest(child, action));
    }
  }

  private int number(TestIdentifier node) {
    return log.number(nameOf(node));
  }

  private TestName nameOf(TestIdentifier node) {
    return TestName.of(node, plan, className);
  }
}
