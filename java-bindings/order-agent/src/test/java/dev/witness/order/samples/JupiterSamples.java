package dev.witness.order.samples;

import static dev.witness.order.samples.Launch.ran;

import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestClassOrder;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Jupiter classes for a forked JVM to run. */
public final class JupiterSamples {
  private JupiterSamples() {}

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
    @BeforeAll
    public static void setUp() {
      ran(Prepared.class, "setUp");
    }

    @AfterAll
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
    @BeforeAll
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

  /** A class with two parameter sets. */
  @ParameterizedClass
  @ValueSource(ints = {1, 2})
  public static class Sets extends Plain {
    @Parameter int value;
  }

  /** A class with two dynamic tests. */
  public static class Dynamic {
    @TestFactory
    Stream<DynamicTest> made() {
      return Stream.of("x", "y")
          .map(name -> DynamicTest.dynamicTest(name, () -> ran(getClass(), name)));
    }
  }

  /** A class with two nested classes. */
  public static class Outer {
    @Test
    public void own() {
      ran(getClass(), "own");
    }

    /** The first of two nested classes. */
    @Nested
    public class One {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }

    /** The second of two nested classes. */
    @Nested
    public class Two {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }
  }

  /** A class that asks for its own order of methods. */
  @TestMethodOrder(MethodOrderer.MethodName.class)
  public static class Fixed extends Plain {}

  /** A class that asks for its own order of nested classes. */
  @TestClassOrder(ClassOrderer.ClassName.class)
  public static class Listed {
    /** The first of two nested classes. */
    @Nested
    public class One {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }

    /** The second of two nested classes. */
    @Nested
    public class Two {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }
  }

  /** A class that passes only if its tests overlap. */
  public static class Meeting {
    private static final CyclicBarrier BOTH = new CyclicBarrier(2);

    @Test
    void a() throws Exception {
      BOTH.await(1, TimeUnit.MINUTES);
    }

    @Test
    void b() throws Exception {
      BOTH.await(1, TimeUnit.MINUTES);
    }
  }
}
