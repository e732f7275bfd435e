package dev.witness.order.hooks;

import dev.witness.order.Run;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.engine.ConfigurationParameters;
import org.junit.platform.engine.ExecutionRequest;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;

/**
 * Orders the tests of the Jupiter or Vintage engine. It rearranges a container's children as the
 * container starts, just before the engine reads them, because by then the children of a
 * parameterized class exist too.
 */
final class PlatformOrder {
  private static final String API = "org.junit.jupiter.api.";
  private static final String CLASS_ORDERER = "junit.jupiter.testclass.order.default";
  private static final String METHOD_ORDERER = "junit.jupiter.testmethod.order.default";

  private final Run run = Run.current();
  private final TestDescriptor root;
  private final ConfigurationParameters parameters;
  private final boolean jupiter;

  /**
   * Prepares to order one engine's run. If {@code jupiter} is false the engine is Vintage, where
   * only the classes are ordered here and {@link JUnit4Order} orders the rest.
   */
  PlatformOrder(ExecutionRequest request, boolean jupiter) {
    this.root = request.getRootTestDescriptor();
    this.parameters = request.getConfigurationParameters();
    this.jupiter = jupiter;
    String parallel = "junit." + (jupiter ? "jupiter" : "vintage") + ".execution.parallel.enabled";
    if (parameters.getBoolean(parallel).orElse(false)) {
      run.noteParallel();
    }
  }

  void orderChildren(TestDescriptor parent) {
    if (run.order().isEmpty() || parent.getChildren().size() < 2 || !jupiter && parent != root) {
      return;
    }
    List<TestDescriptor> methods = new ArrayList<>();
    List<TestDescriptor> classes = new ArrayList<>();
    for (TestDescriptor child : parent.getChildren()) {
      (source(child) instanceof MethodSource ? methods : classes).add(child);
    }
    // Jupiter promises that a class's methods run before its nested classes.
    List<TestDescriptor> sorted = new ArrayList<>(orderMethods(parent, methods));
    sorted.addAll(orderClasses(parent, classes));
    for (TestDescriptor child : sorted) {
      parent.removeChild(child);
      parent.addChild(child);
    }
  }

  private List<TestDescriptor> orderMethods(TestDescriptor parent, List<TestDescriptor> methods) {
    if (methods.size() < 2 || isConfigured(METHOD_ORDERER, "Jupiter's methods")) {
      return methods;
    }
    // From JUnit 6 on, nested classes inherit the annotation. That version also added
    // MethodOrderer.Default.
    boolean inherited = apiClass(parent, "MethodOrderer$Default") != null;
    if (isAnnotated(parent, "TestMethodOrder", inherited)) {
      run.noteExplicitOrder("The methods of " + className(parent), "@TestMethodOrder");
      return methods;
    }
    return run.order()
        .sortMethods(
            className(parent), methods, method -> ((MethodSource) source(method)).getMethodName());
  }

  private List<TestDescriptor> orderClasses(TestDescriptor parent, List<TestDescriptor> classes) {
    if (classes.size() < 2
        || !run.ordersClasses()
        || jupiter && isConfigured(CLASS_ORDERER, "Jupiter's classes")) {
      return classes;
    }
    if (parent == root && root.getUniqueId().getSegments().size() > 1) {
      run.noteExplicitOrder("The classes in JUnit Platform suites", "@Suite");
      return classes;
    }
    if (isAnnotated(parent, "TestClassOrder", true)) {
      run.noteExplicitOrder("The nested classes of " + className(parent), "@TestClassOrder");
      return classes;
    }
    return run.order().sortClasses(classes, PlatformOrder::className);
  }

  private boolean isConfigured(String key, String subject) {
    boolean configured = !parameters.get(key).orElse("").trim().isEmpty();
    if (configured) {
      run.noteExplicitOrder(subject, key);
    }
    return configured;
  }

  private boolean isAnnotated(TestDescriptor descriptor, String annotation, boolean orEnclosing) {
    Class<?> type = apiClass(descriptor, annotation);
    if (type == null) {
      return false;
    }
    Class<?> testClass = ((ClassSource) source(descriptor)).getJavaClass();
    return AnnotationSupport.isAnnotated(testClass, type.asSubclass(Annotation.class))
        || orEnclosing && isAnnotated(descriptor.getParent().orElse(root), annotation, true);
  }

  /**
   * Returns a type of Jupiter's API, or null if this version lacks it or the descriptor is not a
   * class.
   */
  private Class<?> apiClass(TestDescriptor descriptor, String name) {
    if (descriptor == root || !(source(descriptor) instanceof ClassSource)) {
      return null;
    }
    try {
      return Class.forName(API + name, false, root.getClass().getClassLoader());
    } catch (ClassNotFoundException absent) {
      return null;
    }
  }

  private static String className(TestDescriptor descriptor) {
    TestSource source = source(descriptor);
    return source instanceof ClassSource ? ((ClassSource) source).getClassName() : "";
  }

  private static TestSource source(TestDescriptor descriptor) {
    return descriptor.getSource().orElse(null);
  }
}
