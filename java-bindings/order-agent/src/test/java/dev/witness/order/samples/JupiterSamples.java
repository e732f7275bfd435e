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

  /** Two methods. */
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

  /** Inherits its tests, and has class-level set-up. */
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

  /** Fails when another test runs it. */
  public static class Failing {
    @Test
    public void fails() {
      throw new AssertionError();
    }
  }

  /** Runs failing tests from its set-up, from a test and from a thread of its own. */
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

  /** Two parameter sets. */
  @ParameterizedClass
  @ValueSource(ints = {1, 2})
  public static class Sets extends Plain {
    @Parameter int value;
  }

  /** Two dynamic tests. */
  public static class Dynamic {
    @TestFactory
    Stream<DynamicTest> made() {
      return Stream.of("x", "y")
          .map(name -> DynamicTest.dynamicTest(name, () -> ran(getClass(), name)));
    }
  }

  /** Two nested classes. */
  public static class Outer {
    @Test
    public void own() {
      ran(getClass(), "own");
    }

    /** One. */
    @Nested
    public class One {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }

    /** Two. */
    @Nested
    public class Two {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }
  }

  /** Orders its methods. */
  @TestMethodOrder(MethodOrderer.MethodName.class)
  public static class Fixed extends Plain {}

  /** Orders its nested classes. */
  @TestClassOrder(ClassOrderer.ClassName.class)
  public static class Listed {
    /** One. */
    @Nested
    public class One {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }

    /** Two. */
    @Nested
    public class Two {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }
  }

  /** Passes only if its tests overlap. */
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
