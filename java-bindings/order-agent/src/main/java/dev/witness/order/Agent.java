package dev.witness.order;

import dev.witness.order.patch.Patcher;
import java.io.File;
import java.lang.instrument.Instrumentation;
import java.net.URISyntaxException;

/** The entry point: {@code -javaagent:witness-order-agent.jar=<folder>}. */
public final class Agent {
  private Agent() {}

  /** Never throws, because the JVM exits when an agent fails to start. */
  public static void premain(String argument, Instrumentation instrumentation) {
    if (Run.current() != null) {
      // Attached twice. Patching twice would record each test twice.
      return;
    }
    try {
      Run.start(folder(argument));
      instrumentation.addTransformer(new Patcher(Run.current().journal()));
    } catch (Throwable failure) {
      System.err.println("WITNESS: tests run in their usual order, because of " + failure);
    }
  }

  private static File folder(String argument) throws URISyntaxException {
    if (argument != null && !argument.isEmpty()) {
      return new File(argument).getAbsoluteFile();
    }
    return new File(Agent.class.getProtectionDomain().getCodeSource().getLocation().toURI())
        .getParentFile();
  }
}
