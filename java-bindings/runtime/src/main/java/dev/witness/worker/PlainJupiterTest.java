package dev.witness.worker;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The shortcut for a plain Jupiter test, which calls the test and its lifecycle methods by
 * reflection. A test is plain if all parameters come from {@link ParameterSets}, no annotation
 * could register an extension, and the order of its lifecycle methods follows from the class
 * hierarchy alone.
 */
final class PlainJupiterTest implements Shortcuts.Test {
  private static final String API = "org.junit.jupiter.api.";
  private static final List<String> LIFECYCLE =
      Arrays.asList("BeforeAll", "BeforeEach", "AfterEach", "AfterAll");

  /** Jupiter's annotations that do not change how a single test runs. */
  private static final List<String> INERT =
      Arrays.asList(
          "Test", "DisplayName", "Tag", "Tags", "Order", "TestMethodOrder", "TestClassOrder");

  /** The lifecycle methods of each test class, or null for a class that is not plain. */
  private static final ClassValue<Map<String, List<Method>>> LIFECYCLES =
      new ClassValue<Map<String, List<Method>>>() {
        @Override
        protected Map<String, List<Method>> computeValue(Class<?> type) {
          return lifecycle(type);
        }
      };

  private final Constructor<?> constructor;
  private final Method test;
  private final Map<String, List<Method>> lifecycle;

  /** The test's parameter sets, or null if it takes no parameters. */
  private final ParameterSets sets;

  private Throwable failure;
  private boolean stopped;

  private PlainJupiterTest(
      Constructor<?> constructor,
      Method test,
      ParameterSets sets,
      Map<String, List<Method>> lifecycle) {
    this.sets = sets;
    this.constructor = constructor;
    this.test = test;
    this.lifecycle = lifecycle;
    constructor.setAccessible(true);
    test.setAccessible(true);
  }

  /** Returns the shortcut for a test, or null if the test is not plain. */
  static Shortcuts.Test of(Class<?> type, String name, boolean parameterized)
      throws ReflectiveOperationException {
    Map<String, List<Method>> lifecycle = LIFECYCLES.get(type);
    for (Class<?> at = type; at != null && lifecycle != null; at = at.getSuperclass()) {
      Method[] named =
          Arrays.stream(at.getDeclaredMethods())
              .filter(method -> method.getName().equals(name))
              .filter(method -> parameterized == method.getParameterCount() > 0)
              .toArray(Method[]::new);
      if (named.length > 0) {
        Method test = named[0];
        Constructor<?> constructor = type.getDeclaredConstructor();
        ParameterSets sets = parameterized && at == type ? ParameterSets.of(type, test) : null;
        boolean plain = named.length == 1 && isPlain(test) && isPlain(constructor);
        return plain && parameterized == (sets != null)
            ? new PlainJupiterTest(constructor, test, sets, lifecycle)
            : null;
      }
    }
    return null;
  }

  @Override
  public void run() throws Throwable {
    failure = null;
    stopped = false;
    setUp("BeforeAll", null);
    try {
      if (!stopped && sets == null) {
        runWith();
      } else if (!stopped) {
        runSets();
      }
    } finally {
      tearDown("AfterAll", null);
    }
    if (failure != null) {
      throw failure;
    }
  }

  /** Runs the parameter sets until one fails. A failed assumption stops only its own set. */
  private void runSets() throws ReflectiveOperationException {
    Iterator<?> items;
    try {
      items = sets.open();
    } catch (InvocationTargetException e) {
      stop(e.getCause());
      return;
    }
    if (!items.hasNext()) {
      throw new Shortcuts.NotPlain();
    }
    while (failure == null && items.hasNext()) {
      stopped = false;
      runWith(sets.arguments(items.next()));
    }
  }

  private void runWith(Object... arguments) throws ReflectiveOperationException {
    Object instance;
    try {
      instance = constructor.newInstance();
    } catch (InvocationTargetException e) {
      stop(e.getCause());
      return;
    }
    setUp("BeforeEach", instance);
    if (!stopped) {
      call(test, instance, arguments);
    }
    tearDown("AfterEach", instance);
    // Jupiter clears the interrupt flag after each test and each parameter set.
    Thread.interrupted();
  }

  private void setUp(String phase, Object instance) throws IllegalAccessException {
    List<Method> methods = lifecycle.get(phase);
    for (int i = methods.size() - 1; i >= 0 && !stopped; i--) {
      call(methods.get(i), instance);
    }
  }

  private void tearDown(String phase, Object instance) throws IllegalAccessException {
    for (Method method : lifecycle.get(phase)) {
      call(method, instance);
    }
  }

  private void call(Method method, Object instance, Object... arguments)
      throws IllegalAccessException {
    try {
      method.invoke(instance, arguments);
    } catch (InvocationTargetException e) {
      stop(e.getCause());
    }
  }

  private void stop(Throwable thrown) {
    stopped = true;
    for (Class<?> at = thrown.getClass(); at != null; at = at.getSuperclass()) {
      if (at.getName().equals("org.opentest4j.TestAbortedException")
          || at.getName().equals("org.junit.internal.AssumptionViolatedException")) {
        return;
      }
    }
    failure = failure == null ? thrown : failure;
  }

  /**
   * Returns the lifecycle methods of each phase, with a subclass's first, or null if the class is
   * not plain.
   */
  private static Map<String, List<Method>> lifecycle(Class<?> type) {
    Map<String, List<Method>> phases = new HashMap<>();
    LIFECYCLE.forEach(phase -> phases.put(phase, new ArrayList<>()));
    Map<String, Method> lowest = new HashMap<>();
    for (Class<?> at = type; at != Object.class; at = at.getSuperclass()) {
      if (!isPlain(at)
          || !Arrays.stream(at.getInterfaces()).allMatch(PlainJupiterTest::addsNothing)) {
        return null;
      }
      for (Field field : at.getDeclaredFields()) {
        if (!isPlain(field)) {
          return null;
        }
      }
      Set<String> taken = new HashSet<>();
      for (Method method : at.getDeclaredMethods()) {
        Method namesake =
            method.getParameterCount() == 0 ? lowest.putIfAbsent(method.getName(), method) : null;
        if (namesake != null && isOverriddenBy(method, namesake)) {
          continue;
        }
        for (Annotation annotation : method.getDeclaredAnnotations()) {
          String name = annotation.annotationType().getName();
          String phase = name.startsWith(API) ? name.substring(API.length()) : "";
          if (LIFECYCLE.contains(phase)) {
            if (namesake != null
                || method.getParameterCount() > 0
                || !isPlain(method)
                || !taken.add(phase)) {
              return null;
            }
            method.setAccessible(true);
            phases.get(phase).add(method);
          } else if (!name.startsWith("org.junit") && !name.startsWith("java.")) {
            // An unknown annotation may be composed from a lifecycle annotation.
            return null;
          }
        }
      }
    }
    return phases;
  }

  /**
   * Whether a subclass's method really overrides this one. Jupiter's versions differ on lifecycle
   * methods that are only hidden, so a class with those is not plain.
   */
  private static boolean isOverriddenBy(Method method, Method lower) {
    int modifiers = method.getModifiers();
    return !Modifier.isStatic(modifiers)
        && !Modifier.isPrivate(modifiers)
        && !lower.isBridge()
        && lower.getDeclaringClass() != method.getDeclaringClass()
        && (Modifier.isPublic(modifiers)
            || Modifier.isProtected(modifiers)
            || method.getDeclaringClass().getPackage() == lower.getDeclaringClass().getPackage());
  }

  /** Whether an interface leaves the classes that implement it plain. */
  private static boolean addsNothing(Class<?> type) {
    return type.getName().startsWith("java.")
        || isPlain(type)
            && Arrays.stream(type.getDeclaredMethods())
                .allMatch(method -> method.getDeclaredAnnotations().length == 0)
            && Arrays.stream(type.getDeclaredFields()).allMatch(PlainJupiterTest::isPlain)
            && Arrays.stream(type.getInterfaces()).allMatch(PlainJupiterTest::addsNothing);
  }

  private static boolean isPlain(AnnotatedElement element) {
    for (Annotation annotation : element.getDeclaredAnnotations()) {
      String name = annotation.annotationType().getName();
      String simple = name.startsWith(API) ? name.substring(API.length()) : "";
      if (!name.startsWith("java.")
          && !INERT.contains(simple)
          && !LIFECYCLE.contains(simple)
          && !ParameterSets.isRead(annotation)) {
        return false;
      }
    }
    return true;
  }
}
