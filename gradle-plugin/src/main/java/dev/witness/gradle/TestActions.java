package dev.witness.gradle;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gradle.api.Action;
import org.gradle.api.Task;
import org.gradle.api.internal.TaskInternal;
import org.gradle.api.specs.CompositeSpec;
import org.gradle.api.tasks.StopActionException;
import org.gradle.api.tasks.testing.Test;
import org.gradle.api.tasks.testing.TestFilter;

/**
 * Runs the code that a build attaches to a test task: its {@code onlyIf} conditions and its {@code
 * doFirst} actions. Gradle has no public way to list either, so this class holds all that the
 * plugin knows of Gradle's internals.
 */
final class TestActions {
  /** The packages of the tools that measure, repeat or order a test run, and set up no test. */
  private static final List<String> OTHER_TOOLS =
      List.of(
          "org.gradle.testing.jacoco.",
          "org.gradle.testretry.",
          "com.gradle.",
          "kotlinx.kover.",
          "dev.witness.gradle.");

  /** The package of the action that calls the task's own method. */
  private static final String OWN_ACTION = "org.gradle.api.internal.project.taskfactory.";

  private TestActions() {}

  static boolean isOfOtherTool(Object code) {
    return OTHER_TOOLS.stream().anyMatch(code.getClass().getName()::startsWith);
  }

  /** Tells whether the task has a condition besides the one that every task has, to be enabled. */
  static boolean hasCondition(Test test) {
    Object conditions = ((TaskInternal) test).getOnlyIf();
    return !(conditions instanceof CompositeSpec)
        || ((CompositeSpec<?>) conditions).getSpecs().size() > 1;
  }

  static boolean meetsConditions(Test test) {
    return ((TaskInternal) test).getOnlyIf().isSatisfiedBy(test);
  }

  static List<Action<? super Task>> doFirst(Test test) {
    return test.getActions().stream()
        .takeWhile(action -> !action.getClass().getName().startsWith(OWN_ACTION))
        .filter(action -> !isOfOtherTool(unwrapped(action)))
        .collect(Collectors.toList());
  }

  /**
   * Reads the task as its {@code doFirst} actions leave it. Unless it has already run them, they
   * run now and its settings are put back afterwards, because it may still run in this build.
   */
  static <T> T afterDoFirst(Test test, Supplier<T> read) {
    if (test.getDidWork() && !test.getState().getSkipped()) {
      return read.get();
    }
    List<Runnable> restorers = restorers(test);
    try {
      for (Action<? super Task> action : doFirst(test)) {
        try {
          action.execute(test);
        } catch (StopActionException e) {
          test.getLogger().debug("A doFirst action stopped itself.", e);
        }
      }
      return read.get();
    } finally {
      restorers.forEach(Runnable::run);
    }
  }

  private static List<Runnable> restorers(Test test) {
    TestFilter filter = test.getFilter();
    return List.of(
        restorer(
            () -> new ArrayList<>(Objects.requireNonNullElse(test.getJvmArgs(), List.<String>of())),
            (List<String> arguments) -> test.setJvmArgs(arguments)),
        restorer(
            () -> new ArrayList<>(test.getJvmArgumentProviders()),
            providers -> {
              test.getJvmArgumentProviders().clear();
              test.getJvmArgumentProviders().addAll(providers);
            }),
        restorer(() -> copy(test.getSystemProperties()), test::setSystemProperties),
        restorer(() -> copy(test.getEnvironment()), test::setEnvironment),
        restorer(test::getMinHeapSize, test::setMinHeapSize),
        restorer(test::getMaxHeapSize, test::setMaxHeapSize),
        restorer(test::getEnableAssertions, test::setEnableAssertions),
        restorer(test::getDefaultCharacterEncoding, test::setDefaultCharacterEncoding),
        restorer(test::getWorkingDir, folder -> test.setWorkingDir(folder)),
        restorer(test::getClasspath, test::setClasspath),
        restorer(test::getTestClassesDirs, test::setTestClassesDirs),
        restorer(test::getIgnoreFailures, test::setIgnoreFailures),
        restorer(() -> new LinkedHashSet<>(test.getIncludes()), test::setIncludes),
        restorer(() -> new LinkedHashSet<>(test.getExcludes()), test::setExcludes),
        restorer(
            () -> Arguments.texts(filter.getIncludePatterns()),
            patterns -> filter.setIncludePatterns(patterns.toArray(String[]::new))),
        restorer(
            () -> Arguments.texts(filter.getExcludePatterns()),
            patterns -> filter.setExcludePatterns(patterns.toArray(String[]::new))));
  }

  /** Notes a setting, and returns what sets it back if it has changed by then. */
  private static <T> Runnable restorer(Supplier<T> getter, Consumer<T> setter) {
    T before = getter.get();
    return () -> {
      if (!Objects.equals(before, getter.get())) {
        setter.accept(before);
      }
    };
  }

  private static Map<String, Object> copy(Map<String, Object> values) {
    return new LinkedHashMap<>(values);
  }

  /** Returns the action that Gradle has wrapped in this one, or else this one. */
  private static Object unwrapped(Object action) {
    return Stream.of(action.getClass().getDeclaredFields())
        .filter(field -> field.getType() == Action.class && field.trySetAccessible())
        .findFirst()
        .map(field -> value(field, action))
        .orElse(action);
  }

  private static Object value(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("The field was made accessible.", e);
    }
  }
}
