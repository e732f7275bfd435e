package dev.witness.worker;

import java.lang.reflect.Method;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * The class and method that identify a test. Parameter sets and dynamic tests count as part of
 * their method's test.
 */
final class TestName {
  final String className;
  final String method;

  private TestName(String className, String method) {
    this.className = className;
    this.method = method;
  }

  /** Whether the node is a test or a part of one, rather than a group of tests. */
  static boolean isTest(TestIdentifier node) {
    return node.isTest() || node.getSource().orElse(null) instanceof MethodSource;
  }

  /**
   * Returns the name of the test that starts at this node, or null if the node only groups tests.
   */
  static TestName of(TestIdentifier node, TestPlan plan, String selectedClass) {
    TestSource source = node.getSource().orElse(null);
    if (source instanceof MethodSource) {
      MethodSource method = (MethodSource) source;
      return new TestName(method.getClassName(), withoutParameters(method.getMethodName()));
    }
    if (!node.isTest()) {
      return null;
    }
    String className = selectedClass;
    for (TestIdentifier at = node; at != null; at = plan.getParent(at).orElse(null)) {
      if (at.getSource().orElse(null) instanceof ClassSource) {
        className = ((ClassSource) at.getSource().get()).getClassName();
        break;
      }
    }
    return new TestName(className, withoutParameters(node.getLegacyReportingName()));
  }

  /**
   * Returns the class that declares the method, which for an inherited test is not the class that
   * runs it.
   */
  String declaringClass() {
    try {
      Class<?> type = Class.forName(className, false, ClassLoader.getSystemClassLoader());
      for (Class<?> at = type; at != null; at = at.getSuperclass()) {
        if (find(at.getDeclaredMethods()) != null) {
          return at.getName();
        }
      }
      Method fromInterface = find(type.getMethods());
      return fromInterface == null ? className : fromInterface.getDeclaringClass().getName();
    } catch (ClassNotFoundException | LinkageError notReflectable) {
      return className;
    }
  }

  private Method find(Method[] methods) {
    for (Method candidate : methods) {
      if (candidate.getName().equals(method) && !candidate.isBridge()) {
        return candidate;
      }
    }
    return null;
  }

  private static String withoutParameters(String name) {
    return name.replaceFirst("(?s)(?<=.)[\\[(].*", "");
  }

  @Override
  public String toString() {
    return className + "#" + method;
  }
}
