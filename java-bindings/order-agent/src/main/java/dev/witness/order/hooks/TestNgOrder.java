package dev.witness.order.hooks;

import dev.witness.order.Run;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.testng.IMethodInstance;
import org.testng.IMethodInterceptor;
import org.testng.ITestContext;
import org.testng.ITestNGMethod;
import org.testng.TestRunner;
import org.testng.xml.XmlClass;
import org.testng.xml.XmlTest;

/**
 * Orders the methods of one TestNG {@code <test>}. TestNG applies dependencies between tests
 * afterwards, so they always win over this order.
 */
final class TestNgOrder {
  private final Run run = Run.current();
  private final ITestContext context;
  private final XmlTest test;
  private final boolean fromFile;

  TestNgOrder(ITestContext context) {
    this.context = context;
    this.test = context.getCurrentXmlTest();
    this.fromFile = test.getSuite().getFileName() != null;
  }

  List<IMethodInstance> sort(IMethodInterceptor builtIn, List<IMethodInstance> usual)
      throws ReflectiveOperationException {
    // TestNG 7 calls the user's interceptors after its own, so they have the last word anyway.
    List<?> interceptors = Fields.read(TestRunner.class, context, "m_methodInterceptors");
    if (interceptors.indexOf(builtIn) > 0) {
      run.noteExplicitOrder("TestNG's tests", "a method interceptor");
      return usual;
    }
    noteLimits(usual, interceptors.size() > 1);
    boolean ordersClasses = run.ordersClasses() && !fromFile;
    Map<String, Integer> classes = new HashMap<>();
    Map<Object, Integer> instances = new IdentityHashMap<>();
    for (IMethodInstance each : usual) {
      classes.putIfAbsent(className(each), classes.size());
      instances.putIfAbsent(each.getInstance(), instances.size());
    }
    Set<String> listed = classesWithListedMethods();
    List<IMethodInstance> sorted = new ArrayList<>(usual);
    sorted.sort(
        Comparator.<IMethodInstance>comparingInt(each -> each.getMethod().getPriority())
            .thenComparingInt(each -> ordersClasses ? run.order().classRank(className(each)) : 0)
            .thenComparingInt(each -> classes.get(className(each)))
            .thenComparingInt(each -> instances.get(each.getInstance()))
            .thenComparingInt(each -> listed.contains(className(each)) ? 0 : methodRank(each)));
    if (ordersClasses) {
      renumberClasses();
    }
    breakPriorityTies(sorted);
    return sorted;
  }

  /**
   * Gives the classes indices in the wanted order. With preserve-order, TestNG makes each class
   * wait for the one with the index before its own.
   */
  private void renumberClasses() {
    List<XmlClass> classes = new ArrayList<>(test.getXmlClasses());
    classes.sort(Comparator.comparingInt(XmlClass::getIndex));
    int index = 0;
    for (XmlClass each : run.order().sortClasses(classes, XmlClass::getName)) {
      each.setIndex(index++);
    }
  }

  /**
   * Gives each method its position as a secondary priority. Once any test has a priority, TestNG 7
   * sorts again, and would otherwise break ties by name.
   */
  private static void breakPriorityTies(List<IMethodInstance> sorted)
      throws ReflectiveOperationException {
    for (Method setter : ITestNGMethod.class.getMethods()) {
      if (setter.getName().equals("setInterceptedPriority")) {
        for (int i = 0; i < sorted.size(); i++) {
          setter.invoke(sorted.get(i).getMethod(), i);
        }
      }
    }
  }

  private Set<String> classesWithListedMethods() {
    Set<String> names = new HashSet<>();
    for (XmlClass each : test.getXmlClasses()) {
      if (fromFile && !each.getIncludedMethods().isEmpty()) {
        names.add(each.getName());
        run.noteExplicitOrder("The methods of " + each.getName(), "the suite file");
      }
    }
    return names;
  }

  private void noteLimits(List<IMethodInstance> methods, boolean intercepted) {
    if (fromFile) {
      run.noteExplicitOrder("TestNG's classes", "the suite file");
    }
    if (intercepted) {
      run.journal().note("A TestNG method interceptor has the last word on the order.");
    }
    if (test.getParallel() != null && test.getParallel().isParallel()) {
      run.noteParallel();
    }
    for (IMethodInstance each : methods) {
      ITestNGMethod method = each.getMethod();
      if (method.getPriority() != 0
          || method.getMethodsDependedUpon().length > 0
          || method.getGroupsDependedUpon().length > 0) {
        run.journal()
            .note(
                "TestNG's priorities and dependencies win over the order in "
                    + className(each)
                    + ".");
      }
    }
  }

  private int methodRank(IMethodInstance each) {
    return run.order().methodRank(className(each), each.getMethod().getMethodName());
  }

  private static String className(IMethodInstance each) {
    return TestNgEvents.className(each.getMethod());
  }
}
