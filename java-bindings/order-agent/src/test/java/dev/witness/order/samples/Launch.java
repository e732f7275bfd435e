package dev.witness.order.samples;

import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import java.util.Arrays;
import java.util.List;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.runner.JUnitCore;
import org.testng.TestNG;
import org.testng.xml.XmlClass;
import org.testng.xml.XmlInclude;
import org.testng.xml.XmlSuite;
import org.testng.xml.XmlTest;

/** Stands in for a build tool in a forked JVM. */
public final class Launch {
  /** How the classes are handed to a framework. */
  public enum Way {
    JUNIT4,
    PLATFORM,
    TESTNG,
    /**
     * TestNG gets the classes as from a suite file that lists the methods a and b of the first
     * class.
     */
    TESTNG_FILE
  }

  private Launch() {}

  public static void main(String[] arguments) throws ClassNotFoundException {
    Class<?>[] classes = new Class<?>[arguments.length - 1];
    for (int i = 0; i < classes.length; i++) {
      classes[i] = Class.forName(arguments[i + 1]);
    }
    run(Way.valueOf(arguments[0]), classes);
  }

  static void run(Way way, Class<?>... classes) {
    switch (way) {
      case JUNIT4 -> Arrays.stream(classes).forEach(JUnitCore::runClasses);
      case PLATFORM -> {
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request();
        Arrays.stream(classes).forEach(each -> request.selectors(selectClass(each)));
        LauncherFactory.create().execute(request.build());
      }
      default -> runTestNg(way == Way.TESTNG_FILE, classes);
    }
  }

  private static void runTestNg(boolean fromFile, Class<?>... classes) {
    XmlSuite suite = new XmlSuite();
    XmlTest test = new XmlTest(suite);
    for (Class<?> each : classes) {
      test.getXmlClasses().add(new XmlClass(each.getName(), test.getXmlClasses().size(), true));
    }
    if (fromFile) {
      suite.setFileName("testng.xml");
      test.getXmlClasses()
          .get(0)
          .setIncludedMethods(List.of(new XmlInclude("a", 0), new XmlInclude("b", 1)));
    }
    TestNG testNg = new TestNG(false);
    testNg.setXmlSuites(List.of(suite));
    testNg.run();
  }

  /** Prints a test's name, and fails it if the property {@code fail} names it. */
  static void ran(Class<?> testClass, String method) {
    String name = testClass.getName() + "#" + method;
    System.out.println(name);
    if (name.equals(System.getProperty("fail"))) {
      throw new AssertionError(name);
    }
  }

  /** Runs a failing sample in each framework, as a test of a framework extension would. */
  static void runFailingSamples() {
    run(Way.JUNIT4, JUnit4Samples.Failing.class);
    run(Way.PLATFORM, JupiterSamples.Failing.class);
    run(Way.TESTNG, TestNgSamples.Failing.class);
  }
}
