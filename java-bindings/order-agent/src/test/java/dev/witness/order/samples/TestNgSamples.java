package dev.witness.order.samples;

import static dev.witness.order.samples.Launch.ran;

import org.testng.annotations.AfterClass;
import org.testng.annotations.BeforeClass;
import org.testng.annotations.Test;

/** TestNG classes for a forked JVM to run. */
public final class TestNgSamples {
  private TestNgSamples() {}

  /** A class with two methods. */
  public static class Plain {
    @Test
    public void a() {
      ran(getClass(), "a");
    }

    @Test
    public void b() {
      ran(getClass(), "b");
    }
  }

  /** A class that inherits its tests and has class-level set-up. */
  public static class Prepared extends Plain {
    @BeforeClass
    public static void setUp() {
      ran(Prepared.class, "setUp");
    }

    @AfterClass
    public static void tearDown() {
      ran(Prepared.class, "tearDown");
    }

    @Test
    public void c() {
      ran(getClass(), "c");
    }
  }

  /** A class that fails when another test runs it. */
  public static class Failing {
    @Test
    public void fails() {
      throw new AssertionError();
    }
  }

  /** A class that runs failing tests from its set-up, from a test and from a thread of its own. */
  public static class Launching {
    @BeforeClass
    public static void setUp() {
      Launch.runFailingSamples();
    }

    @Test
    public void a() {
      ran(getClass(), "a");
      Launch.runFailingSamples();
    }

    @Test
    public void b() throws InterruptedException {
      ran(getClass(), "b");
      Thread thread = new Thread(Launch::runFailingSamples);
      thread.start();
      thread.join();
    }
  }

  /** A class whose tests have a priority and a dependency. */
  public static class Bound {
    @Test
    public void a() {
      ran(getClass(), "a");
    }

    @Test
    public void b() {
      ran(getClass(), "b");
    }

    @Test(dependsOnMethods = "a")
    public void c() {
      ran(getClass(), "c");
    }

    @Test(priority = 1)
    public void late() {
      ran(getClass(), "late");
    }
  }

  /**
   * A class whose tests expect exceptions, and must still count as skipped when failFast throws
   * one.
   */
  public static class Expecting {
    @Test
    public void a() {
      ran(getClass(), "a");
    }

    @Test(expectedExceptions = RuntimeException.class)
    public void b() {
      ran(getClass(), "b");
      throw new IllegalStateException();
    }

    @Test(expectedExceptions = ArithmeticException.class)
    public void c() {
      ran(getClass(), "c");
      throw new ArithmeticException();
    }

    @Test(dependsOnMethods = "a")
    public void d() {
      ran(getClass(), "d");
    }
  }
}
