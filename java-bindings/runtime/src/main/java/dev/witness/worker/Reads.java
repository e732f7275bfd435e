package dev.witness.worker;

import java.lang.instrument.Instrumentation;

/** Notes what the tests of the probed run read besides code. */
final class Reads {
  private Reads() {}

  /** Runs as the agent starts, in every test JVM. */
  static void install(Instrumentation instrumentation) {}

  /** Runs in the probed JVM once the build's system properties are set, before any test code. */
  static void begin() {}

  /** Attributes the reads that follow to this test class. */
  static void testClass(String name) {}

  /** Runs after the last test class, before the core is told that the run is done. */
  static void finish() {}
}
