package dev.witness.order;

import static dev.witness.order.samples.Launch.Way.PLATFORM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.order.samples.JupiterSamples;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Test;

class ForkedJupiterIT extends ForkedFramework {
  ForkedJupiterIT() {
    super(JupiterSamples.class, PLATFORM);
  }

  @Test
  void classesNestedClassesAndParameterSetsFollowTheOrder() throws Exception {
    fork.order("Outer$Two#a", "Sets#b", "Sets#a", "Outer$One#a", "Outer#own");
    assertThat(fork.run(PLATFORM, "Sets", "Outer", "Dynamic"))
        .containsExactly(
            "Dynamic#x",
            "Dynamic#y",
            "Outer#own",
            "Outer$Two#a",
            "Outer$One#a",
            "Sets#b",
            "Sets#a",
            "Sets#b",
            "Sets#a");
    assertThat(fork.notes()).isEmpty();
  }

  @Test
  void classOrderOffOrdersMethodsOnly() throws Exception {
    fork.settings("classOrder=false");
    fork.order("Plain#b", "Plain#a", "Dynamic");
    assertThat(fork.run(PLATFORM, "Dynamic", "Plain"))
        .containsExactly("Dynamic#x", "Dynamic#y", "Plain#b", "Plain#a");
  }

  @Test
  void annotationsWin() throws Exception {
    fork.order("Fixed#b", "Fixed#a", "Listed$Two#a", "Listed$One#a");
    assertThat(fork.run(PLATFORM, "Listed", "Fixed"))
        .containsExactly("Fixed#a", "Fixed#b", "Listed$One#a", "Listed$Two#a");
    assertThat(fork.notes())
        .containsExactlyInAnyOrder(
            "The methods of Fixed keep their order, because of @TestMethodOrder.",
            "The nested classes of Listed keep their order, because of @TestClassOrder.");
  }

  @Test
  void configuredOrderersWin() throws Exception {
    fork.option(
        "-Djunit.jupiter.testmethod.order.default=" + MethodOrderer.MethodName.class.getName());
    fork.option(
        "-Djunit.jupiter.testclass.order.default=" + ClassOrderer.ClassName.class.getName());
    fork.order("Plain#b", "Plain#a", "Dynamic");
    assertThat(fork.run(PLATFORM, "Plain", "Dynamic"))
        .containsExactly("Dynamic#x", "Dynamic#y", "Plain#a", "Plain#b");
    assertThat(fork.notes()).hasSize(2).allMatch(note -> note.endsWith(".order.default."));
  }

  @Test
  void aParallelSuiteStaysParallel() throws Exception {
    String parallel = "-Djunit.jupiter.execution.parallel.";
    fork.option(parallel + "enabled=true")
        .option(parallel + "mode.default=concurrent")
        .option(parallel + "config.strategy=fixed")
        .option(parallel + "config.fixed.parallelism=2");
    fork.order("Meeting#b", "Meeting#a").run(PLATFORM, "Meeting");
    assertThat(fork.results()).containsExactlyInAnyOrder("Meeting#a pass", "Meeting#b pass");
    assertThat(fork.notes()).singleElement().asString().contains("parallel");
  }

  @Test
  void dynamicTestsStopAndBelongToTheirFactory() throws Exception {
    fork.failing("Dynamic#x");
    assertThat(fork.run(PLATFORM, "Dynamic")).containsExactly("Dynamic#x");
    assertThat(fork.results()).containsExactly("Dynamic#made fail", "Dynamic#made skip");
  }
}
