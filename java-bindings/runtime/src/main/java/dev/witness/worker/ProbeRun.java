package dev.witness.worker;

import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * Runs one test class with the probes on, and decides which tests each stretch of execution belongs
 * to. Discovery and a container's set-up and tear-down belong to all its tests. What runs between
 * two sibling tests, such as the test class's constructor, belongs to the second.
 */
final class ProbeRun implements TestExecutionListener {
  private final ProbeLog log;
  private final String className;
  private final Deque<Set<Integer>> containers = new ArrayDeque<>();
  private TestPlan plan;
  private TestIdentifier running;
  private int test;
  private long started;
  private boolean afterSibling;
  private volatile boolean failed;

  private ProbeRun(ProbeLog log, String className) {
    this.log = log;
    this.className = className;
  }

  /**
   * Carries out the {@code probe} command. Each class gets a launcher request of its own, so that
   * code that its discovery runs is attributed to its tests.
   */
  static void run(Platform platform, ProbeLog log, List<String> classes, Channel channel) {
    Reads.begin();
    try (ProbeLog output = log) {
      for (String className : classes) {
        channel.reply("class", className);
        Reads.testClass(className);
        ProbeRun run = new ProbeRun(output, className);
        run.runClass(platform);
        if (run.failed) {
          channel.reply("failed");
        }
      }
    } catch (IOException e) {
      channel.reply("unwritten", e.getMessage());
      return;
    }
    Reads.finish();
    Swapper.MISSED.forEach(name -> channel.reply("missed", name));
    channel.reply("done");
  }

  private void runClass(Platform platform) {
    Class<?> type;
    try {
      type = Class.forName(className, false, ClassLoader.getSystemClassLoader());
      boolean inner = type.getEnclosingClass() != null && !Modifier.isStatic(type.getModifiers());
      if (inner || type.isAnonymousClass()) {
        return;
      }
    } catch (ClassNotFoundException | LinkageError e) {
      log.classFailed(className, e);
      failed = true;
      return;
    }
    platform.runFiltered(Collections.singletonList(DiscoverySelectors.selectClass(type)), this);
    log.closeScope(Collections.emptySet());
  }

  @Override
  public void testPlanExecutionStarted(TestPlan testPlan) {
    plan = testPlan;
    Set<Integer> all = new LinkedHashSet<>();
    for (TestIdentifier root : plan.getRoots()) {
      collectTests(root, all);
    }
    containers.push(all);
  }

  @Override
  public synchronized void executionStarted(TestIdentifier node) {
    if (isPartOfRunningTest(node)) {
      return;
    }
    endTest();
    if (!afterSibling) {
      log.closeScope(containers.peek());
    }
    afterSibling = false;
    TestName name = TestName.of(node, plan, className);
    if (name == null) {
      containers.push(collectTests(node, new LinkedHashSet<>()));
    } else {
      running = node;
      test = log.number(name);
      // Tests that a container registers while it runs were not in the plan.
      containers.forEach(tests -> tests.add(test));
      started = System.nanoTime();
    }
  }

  @Override
  public synchronized void executionFinished(TestIdentifier node, TestExecutionResult result) {
    Throwable failure =
        result.getStatus() == TestExecutionResult.Status.FAILED
            ? result.getThrowable().orElseGet(AssertionError::new)
            : null;
    failed |= failure != null;
    TestName name = TestName.of(node, plan, className);
    if (name != null || isPartOfRunningTest(node)) {
      if (failure != null) {
        log.failed(isPartOfRunningTest(node) ? test : log.number(name), failure);
      }
      if (node.equals(running)) {
        endTest();
      }
      return;
    }
    endTest();
    Set<Integer> tests = containers.pop();
    if (failure != null && tests.isEmpty()) {
      log.classFailed(className, failure);
    } else if (failure != null) {
      tests.forEach(each -> log.failed(each, failure));
    }
    log.closeScope(tests);
    afterSibling = true;
  }

  private boolean isPartOfRunningTest(TestIdentifier node) {
    return running != null && node.getUniqueId().startsWith(running.getUniqueId());
  }

  /**
   * Ends the running test, if there is one. The start of another node calls this too, because
   * TestNG reports the end of a method with a data provider only when its class ends.
   */
  private void endTest() {
    if (running != null) {
      log.ran(test, running.getUniqueId(), System.nanoTime() - started);
      log.closeScope(Collections.singleton(test));
      running = null;
      afterSibling = true;
    }
  }

  private Set<Integer> collectTests(TestIdentifier node, Set<Integer> tests) {
    TestName name = TestName.of(node, plan, className);
    if (name != null) {
      tests.add(log.number(name));
    } else {
      plan.getChildren(node).forEach(child -> collectTests(child, tests));
    }
    return tests;
  }
}
