package dev.witness.worker;

import java.lang.reflect.Method;
import java.util.stream.Stream;

/**
 * Ends this JVM at once, without shutdown hooks, and kills the processes that its tests started.
 */
final class Halt {
  private Halt() {}

  static void now() {
    try {
      Class<?> handle = Class.forName("java.lang.ProcessHandle");
      Object self = handle.getMethod("current").invoke(null);
      Method destroy = handle.getMethod("destroyForcibly");
      for (Object process : ((Stream<?>) handle.getMethod("descendants").invoke(self)).toArray()) {
        destroy.invoke(process);
      }
    } catch (ReflectiveOperationException java8) {
      // Java 8 cannot list a process's descendants, so they are left running.
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }
}
