package dev.witness.order;

import dev.witness.order.patch.Patcher;
import java.io.File;
import java.lang.instrument.Instrumentation;
import java.net.URISyntaxException;

/**
 * The Java agent that makes a build tool's own test JVM run tests in a given order, and stop after
 * a failure if asked. It is attached as {@code -javaagent:witness-order-agent.jar=<folder>}, and
 * the folder defaults to the jar's own. docs/internals/ordering.md describes the files there and
 * the mechanism.
 */
public final class Agent {
  private Agent() {}

  /** Starts the agent. It never throws, because the JVM exits when an agent fails to start. */
  public static void premain(String argument, Instrumentation instrumentation) {
    if (Run.current() != null) {
      // The agent is attached twice, and patching again would record each test twice.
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
