package dev.witness.order.hooks;

import dev.witness.order.Run;
import dev.witness.order.RunningTest;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;

/**
 * Orders classes in Gradle's test worker, which is sent them one by one and then told to stop. The
 * hooks hold the classes back until then, as Gradle's own JUnit Platform and TestNG support does,
 * and run them in order.
 */
public final class GradleHooks {
  private static final String WORKER = "WorkerTest(Class|Definition)Processor";
  private static final String PROCESS = "processTest(Class|Definition)";

  // These fields need no lock, because Gradle's worker handles all its messages on one thread.
  private static final List<HeldClass> HELD = new ArrayList<>();
  private static boolean released;

  private GradleHooks() {}

  /** Keeps a class for {@link #release}, and returns true if Gradle must not run it now. */
  public static boolean holdBack(Object processor, Object testClass)
      throws ReflectiveOperationException {
    if (released
        || !Run.current().ordersClasses()
        || !processor.getClass().getSimpleName().matches(WORKER)
        || RunningTest.enclosesCaller()) {
      return false;
    }
    HELD.add(new HeldClass(processor, testClass));
    return true;
  }

  /** Runs the classes that were held back, in order, before the worker stops. */
  public static void release(Object processor) throws ReflectiveOperationException {
    if (released) {
      return;
    }
    released = true;
    for (HeldClass held : Run.current().order().<HeldClass>sortClasses(HELD, each -> each.name)) {
      // Gradle's method reports whatever a class throws as that class's failure.
      held.process.invoke(processor, held.testClass);
      // Gradle also clears the interrupt flag between classes.
      Thread.interrupted();
    }
  }

  /**
   * A class that waits for its turn. The constructor does all the reflective look-ups, so that a
   * class is held back only if it can be run later.
   */
  private static final class HeldClass {
    final Object testClass;
    final String name;
    final Method process;

    HeldClass(Object processor, Object testClass) throws ReflectiveOperationException {
      this.testClass = testClass;
      this.process = processMethod(processor);
      process.setAccessible(true);
      // From Gradle 9.3 on, a test class arrives as a definition whose id is the class's name.
      String getter = process.getName().endsWith("Class") ? "getTestClassName" : "getId";
      this.name = (String) process.getParameterTypes()[0].getMethod(getter).invoke(testClass);
    }

    private static Method processMethod(Object processor) throws NoSuchMethodException {
      for (Method method : processor.getClass().getMethods()) {
        if (method.getName().matches(PROCESS)) {
          return method;
        }
      }
      throw new NoSuchMethodException(PROCESS);
    }
  }
}
