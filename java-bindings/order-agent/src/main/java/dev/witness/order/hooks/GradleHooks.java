package dev.witness.order.hooks;

import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/**
 * Orders classes in Gradle's test worker, which is sent them one by one and then told to stop. They
 * are held back until then, as Gradle's own JUnit Platform and TestNG support does.
 */
public final class GradleHooks {
  private static final String WORKER = "WorkerTestClassProcessor";

  // The worker handles all its messages on one thread.
  private static final List<HeldClass> HELD = new ArrayList<>();
  private static boolean released;

  private GradleHooks() {}

  public static boolean holdBack(Object processor, Object testClass)
      throws ReflectiveOperationException {
    if (released
        || !Run.current().ordersClasses()
        || !processor.getClass().getSimpleName().equals(WORKER)
        || RunningTest.enclosesCaller()) {
      return false;
    }
    HELD.add(new HeldClass(processor, testClass));
    return true;
  }

  public static void release(Object processor) throws ReflectiveOperationException {
    if (released) {
      return;
    }
    released = true;
    for (HeldClass held : Run.current().order().<HeldClass>sortClasses(HELD, each -> each.name)) {
      // The method reports whatever a class throws as that class's failure.
      held.process.invoke(processor, held.testClass);
      // Gradle clears the flag between classes too.
      Thread.interrupted();
    }
  }

  /** Does all its look-ups first, so that a class is held back only if it can be run later. */
  private static final class HeldClass {
    final Object testClass;
    final String name;
    final Method process;

    HeldClass(Object processor, Object testClass) throws ReflectiveOperationException {
      Class<?> info =
          Class.forName(
              "org.gradle.api.internal.tasks.testing.TestClassRunInfo",
              false,
              processor.getClass().getClassLoader());
      this.testClass = testClass;
      this.name = (String) info.getMethod("getTestClassName").invoke(testClass);
      this.process = processor.getClass().getMethod("processTestClass", info);
      process.setAccessible(true);
    }
  }
}
