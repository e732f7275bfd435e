package dev.witness.worker;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;

/**
 * Says how a test is tied to the others of its class. Tests are coupled if a run of one alone may
 * differ from its part in a run of the class. Only those of Jupiter and of JUnit 4's own runner are
 * known not to be, and only if they have no shared instance, no order and no class parameters.
 */
final class Coupling {
  private static final String COUPLING =
      "TestInstance|TestMethodOrder|TestClassOrder|ClassTemplate|RunWith|FixMethodOrder";

  /** These conditions depend on nothing that a mutant could change. */
  private static final String FIXED_CONDITION =
      "Disabled|Ignore|(En|Dis)abled(On|For|In|IfEnvironment).*";

  /** The unique id of the test's outermost class, or of the test itself if it is in none. */
  final String classId;

  final boolean isCoupled;

  Coupling(TestIdentifier test, TestPlan plan, boolean couplesJupiter) {
    String id = test.getUniqueId();
    String engine = id.substring(0, id.indexOf(']', id.lastIndexOf("[engine:")) + 1);
    String outermost = id;
    boolean annotated = false;
    for (TestIdentifier at = plan.getParent(test).orElse(null);
        at != null && at.getUniqueId().length() > engine.length();
        at = plan.getParent(at).orElse(null)) {
      if (at.getSource().orElse(null) instanceof ClassSource) {
        outermost = at.getUniqueId();
        annotated |= has(classOf(at), COUPLING, new HashSet<>()) || hasSuiteMethod(classOf(at));
      }
    }
    boolean isJupiter = engine.endsWith(":junit-jupiter]");
    boolean isKnown = isJupiter ? !couplesJupiter : engine.endsWith(":junit-vintage]");
    classId = outermost;
    isCoupled = !outermost.equals(id) && (annotated || !isKnown);
  }

  /** Whether the node would be skipped under every mutant too. */
  static boolean isAlwaysSkipped(TestIdentifier node) {
    Class<?> type = classOf(node);
    TestSource source = node.getSource().orElse(null);
    if (!(source instanceof MethodSource)) {
      return type == null || has(type, FIXED_CONDITION, new HashSet<>());
    }
    String name = ((MethodSource) source).getMethodName();
    boolean isDeclared = false;
    for (Class<?> at = type; at != null; at = at.getSuperclass()) {
      for (Method method : at.getDeclaredMethods()) {
        if (method.getName().equals(name) && has(method, FIXED_CONDITION, new HashSet<>())) {
          return true;
        }
        isDeclared |= method.getName().equals(name);
      }
    }
    return type == null || isDeclared && has(type, FIXED_CONDITION, new HashSet<>());
  }

  /** Whether the element, an annotation on it or a supertype has an annotation of such a name. */
  private static boolean has(AnnotatedElement element, String names, Set<AnnotatedElement> seen) {
    if (element == null || !seen.add(element)) {
      return false;
    }
    for (Annotation annotation : element.getDeclaredAnnotations()) {
      Class<?> kind = annotation.annotationType();
      if (kind.getSimpleName().matches(names) || has(kind, names, seen)) {
        return true;
      }
    }
    Class<?> type = element instanceof Class ? (Class<?>) element : Object.class;
    return has(type.getSuperclass(), names, seen)
        || Arrays.stream(type.getInterfaces()).anyMatch(parent -> has(parent, names, seen));
  }

  private static boolean hasSuiteMethod(Class<?> type) {
    return type != null
        && Arrays.stream(type.getMethods()).anyMatch(method -> method.getName().equals("suite"));
  }

  /** Returns the node's class, or null if it has none that can be loaded. */
  private static Class<?> classOf(TestIdentifier node) {
    TestSource source = node.getSource().orElse(null);
    String name =
        source instanceof MethodSource
            ? ((MethodSource) source).getClassName()
            : source instanceof ClassSource ? ((ClassSource) source).getClassName() : "";
    try {
      return Class.forName(name, false, ClassLoader.getSystemClassLoader());
    } catch (ClassNotFoundException | LinkageError notLoadable) {
      return null;
    }
  }
}
