package dev.witness.order.patch;

import static dev.witness.order.patch.Patch.Kind.ENTRY;
import static dev.witness.order.patch.Patch.Kind.EXIT;
import static dev.witness.order.patch.Patch.Kind.GUARD;
import static dev.witness.order.patch.Patch.Kind.RESULT;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Lists every place where the agent inserts a hook into a build tool or a test framework. */
final class Patches {
  private final Map<String, List<Patch>> byClass = new HashMap<>();

  Patches() {
    buildTools();
    junit4();
    platform();
    testNg();
  }

  /** Returns the patches for the class of this internal name, or null if it has none. */
  List<Patch> of(String className) {
    return byClass.get(className);
  }

  private void buildTools() {
    // Surefire 3 has these classes in its api package, and Surefire 2 has them one level up.
    for (String api :
        Arrays.asList("org/apache/maven/surefire/", "org/apache/maven/surefire/api/")) {
      add(
          api + "util/DefaultRunOrderCalculator",
          Patch.of(RESULT, "orderTestClasses(", "SurefireHooks.orderClasses"));
      add(api + "testset/TestRequest", Patch.of(EXIT, "<init>(", "SurefireHooks.checkReruns"));
    }
    add(
        "org/apache/maven/surefire/junit/JUnit3Provider",
        Patch.of(ENTRY, "invoke(", "SurefireHooks.noteJUnit3Provider"));
    // Gradle 9.3 says "Definition" in these names, where Gradle 8 says "Class".
    for (String unit : Arrays.asList("Class", "Definition")) {
      add(
          "org/gradle/api/internal/tasks/testing/SuiteTest" + unit + "Processor",
          Patch.of(GUARD, "processTest" + unit + "(", "GradleHooks.holdBack"),
          Patch.of(ENTRY, "stop()", "GradleHooks.release"));
    }
  }

  private void junit4() {
    add(
        "org/junit/runners/ParentRunner",
        Patch.onCall("runChildren(", "getFilteredChildren", "JUnit4Order.orderChildren"),
        Patch.of(GUARD, "run(", "JUnit4Stop.skipRunner"),
        Patch.of(GUARD, "runLeaf(", "JUnit4Stop.skipTest"));
    add(
        "org/junit/internal/runners/JUnit38ClassRunner",
        Patch.of(ENTRY, "run(", "JUnit4Order.orderTestCases"),
        Patch.of(GUARD, "run(", "JUnit4Stop.skipRunner"));
    add(
        "junit/framework/TestCase",
        Patch.of(GUARD, "run(Ljunit/framework/TestResult;)", "JUnit3Stop.skipTest"));
    add(
        "org/junit/runner/notification/RunNotifier",
        Patch.of(ENTRY, "fireTestStarted(", "JUnit4Events.started"),
        Patch.of(ENTRY, "fireTestFailure(", "JUnit4Events.failed"),
        Patch.of(ENTRY, "fireTestAssumptionFailed(", "JUnit4Events.assumptionFailed"),
        Patch.of(ENTRY, "fireTestIgnored(", "JUnit4Events.ignored"),
        Patch.of(ENTRY, "fireTestFinished(", "JUnit4Events.finished"));
  }

  private void platform() {
    add(
        "org/junit/platform/engine/ExecutionRequest",
        Patch.of(RESULT, "getEngineExecutionListener(", "PlatformHooks.observe"));
    for (String descriptor : Arrays.asList("JupiterTestDescriptor", "DynamicNodeTestDescriptor")) {
      add(
          "org/junit/jupiter/engine/descriptor/" + descriptor,
          Patch.of(RESULT, "shouldBeSkipped(", "PlatformHooks.skip"));
    }
  }

  private void testNg() {
    add("org/testng/TestNG", Patch.of(ENTRY, "run()", "TestNgHooks.listen"));
    for (String builtIn : Arrays.asList("PreserveOrder", "InstanceOrdering")) {
      add(
          "org/testng/" + builtIn + "MethodInterceptor",
          Patch.of(RESULT, "intercept(", "TestNgHooks.order"));
    }
    for (String folder : Arrays.asList("org/testng/internal/", "org/testng/internal/invokers/")) {
      add(folder + "TestMethodWorker", Patch.of(GUARD, "run()", "TestNgHooks.skipWorker"));
    }
  }

  private void add(String className, Patch... patches) {
    byClass.put(className, Arrays.asList(patches));
  }
}
