package dev.witness.order.samples;

import static dev.witness.order.samples.Launch.ran;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import junit.framework.JUnit4TestAdapter;
import junit.framework.TestCase;
import org.junit.AfterClass;
import org.junit.Assume;
import org.junit.BeforeClass;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.experimental.runners.Enclosed;
import org.junit.runner.RunWith;
import org.junit.runners.BlockJUnit4ClassRunner;
import org.junit.runners.MethodSorters;
import org.junit.runners.Parameterized;
import org.junit.runners.Suite;
import org.junit.runners.model.FrameworkMethod;
import org.junit.runners.model.InitializationError;

/** JUnit 3 and 4 classes for a forked JVM to run. */
public final class JUnit4Samples {
  private JUnit4Samples() {}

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

  /** A class whose tests are skipped. */
  public static class Assuming {
    @Test
    public void a() {
      ran(getClass(), "a");
      Assume.assumeTrue(false);
    }
  }

  /** A JUnit 3 class. */
  public static class Legacy extends TestCase {
    public void testA() {
      ran(getClass(), "testA");
    }

    public void testB() {
      ran(getClass(), "testB");
    }
  }

  /** A class that reports each test through two notifiers. */
  public static class Adapted extends Plain {
    public static junit.framework.Test suite() {
      return new JUnit4TestAdapter(Adapted.class);
    }
  }

  /** A class with two parameter sets. */
  @RunWith(Parameterized.class)
  public static class Sets extends Plain {
    @Parameterized.Parameter public int value;

    @Parameterized.Parameters(name = "{index}: f({0})")
    public static Object[] values() {
      return new Object[] {1, 2};
    }
  }

  /** A class with two nested classes. */
  @RunWith(Enclosed.class)
  public static class Outer {
    /** The first of two nested classes. */
    public static class One {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }

    /** The second of two nested classes. */
    public static class Two {
      @Test
      public void a() {
        ran(getClass(), "a");
      }
    }
  }

  /** A class that asks for its own order of methods. */
  @FixMethodOrder(MethodSorters.NAME_ASCENDING)
  public static class Fixed extends Plain {}

  /** A class that asks for its own order of classes. */
  @RunWith(Suite.class)
  @Suite.SuiteClasses({Plain.class, Legacy.class})
  public static class Listed {}

  /** A class whose runner orders its methods. */
  @RunWith(Reversing.class)
  public static class Reversed extends Plain {}

  /** A runner that runs methods backwards. */
  public static class Reversing extends BlockJUnit4ClassRunner {
    public Reversing(Class<?> testClass) throws InitializationError {
      super(testClass);
    }

    @Override
    protected List<FrameworkMethod> computeTestMethods() {
      List<FrameworkMethod> methods = new ArrayList<>(super.computeTestMethods());
      Collections.reverse(methods);
      return methods;
    }
  }
}
