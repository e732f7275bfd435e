package dev.witness.order.hooks;

import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import java.lang.annotation.Annotation;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import junit.framework.Test;
import junit.framework.TestCase;
import junit.framework.TestSuite;
import org.junit.experimental.runners.Enclosed;
import org.junit.internal.runners.JUnit38ClassRunner;
import org.junit.runner.Runner;
import org.junit.runners.ParentRunner;
import org.junit.runners.Suite;
import org.junit.runners.model.FrameworkMethod;

/**
 * Orders the tests that a JUnit 4 runner is about to run, after all filters have been applied. An
 * order that the user asked for is left alone, with a note.
 */
public final class JUnit4Order {
  private JUnit4Order() {}

  public static Collection<?> orderChildren(ParentRunner<?> runner, Collection<?> children) {
    Class<?> testClass = runner.getTestClass().getJavaClass();
    if (testClass == null || children.size() < 2 || RunningTest.enclosesCaller()) {
      return children;
    }
    Run run = Run.current();
    if (children.stream().allMatch(FrameworkMethod.class::isInstance)) {
      return orderMethods(runner, testClass, children);
    }
    if (runner instanceof Enclosed) {
      return !run.ordersClasses() || isAnnotatedWithOrder(testClass, "The nested classes of ")
          ? children
          : run.order()
              .sortClasses(children, child -> ((Runner) child).getDescription().getClassName());
    }
    if (testClass.isAnnotationPresent(Suite.SuiteClasses.class)) {
      run.noteExplicitOrder("The classes in " + testClass.getName(), "@SuiteClasses");
    } else if (!(runner instanceof Suite)) {
      run.noteExplicitOrder("The tests of " + testClass.getName(), "the class's own runner");
    }
    // The remaining case is a parameterized class. Each of its parameter sets has a runner of its
    // own, whose methods are ordered by another call of this hook.
    return children;
  }

  /** Orders the methods of a JUnit 3 class. */
  public static void orderTestCases(JUnit38ClassRunner runner) throws ReflectiveOperationException {
    if (RunningTest.enclosesCaller()) {
      return;
    }
    Run run = Run.current();
    Test suite = Fields.read(JUnit38ClassRunner.class, runner, "test", "fTest");
    if (runner.getClass() != JUnit38ClassRunner.class || !(suite instanceof TestSuite)) {
      run.noteExplicitOrder("The tests in JUnit 3 suites", "their suite() methods");
      return;
    }
    List<Test> tests = Fields.read(TestSuite.class, suite, "fTests");
    if (tests.size() < 2) {
      return;
    }
    Class<?> testClass = tests.get(0).getClass();
    if (tests.stream().allMatch(TestCase.class::isInstance)
        && !isAnnotatedWithOrder(testClass, "The methods of ")) {
      Collections.copy(
          tests,
          run.order()
              .<Test>sortMethods(testClass.getName(), tests, test -> ((TestCase) test).getName()));
    }
  }

  private static Collection<?> orderMethods(
      ParentRunner<?> runner, Class<?> testClass, Collection<?> methods) {
    Run run = Run.current();
    if (isAnnotatedWithOrder(testClass, "The methods of ")) {
      return methods;
    }
    if (!inDefaultOrder(runner, methods)) {
      run.noteExplicitOrder("The methods of " + testClass.getName(), "the class's own runner");
      return methods;
    }
    return run.order()
        .sortMethods(testClass.getName(), methods, method -> ((FrameworkMethod) method).getName());
  }

  /**
   * Whether the class asks for an order of its own, in which case the journal gets a note. The
   * annotations are compared by name, because older versions of JUnit lack them.
   */
  private static boolean isAnnotatedWithOrder(Class<?> testClass, String subject) {
    for (Annotation annotation : testClass.getAnnotations()) {
      Class<?> type = annotation.annotationType();
      if (type.getName().equals("org.junit.FixMethodOrder")
          || type.getName().equals("org.junit.runner.OrderWith")) {
        Run.current().noteExplicitOrder(subject + testClass.getName(), "@" + type.getSimpleName());
        return true;
      }
    }
    return false;
  }

  /**
   * Whether the methods are still in JUnit's default order. A moved method is the only sign that a
   * custom runner or a sorter wants an order of its own.
   */
  private static boolean inDefaultOrder(ParentRunner<?> runner, Collection<?> methods) {
    Map<Object, Integer> positions = new HashMap<>();
    for (FrameworkMethod method : runner.getTestClass().getAnnotatedMethods(org.junit.Test.class)) {
      positions.putIfAbsent(method.getMethod(), positions.size());
    }
    int previous = 0;
    for (Object method : methods) {
      int position = positions.getOrDefault(((FrameworkMethod) method).getMethod(), previous);
      if (position < previous) {
        return false;
      }
      previous = position;
    }
    return true;
  }
}
