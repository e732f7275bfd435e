package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where the order comes from. The integration tests check that builds follow it. */
class PrioritizeTest {
  private static final String MAIN = "main/p/Calculator.java";

  @TempDir Path folder;

  @Test
  void aloneItPredictsOnceAndThenNeedsOnlyTheHistory() throws Exception {
    Fixture fixture = Fixture.calculator(folder).committed();
    Project compiled = fixture.compiled();
    Options options = Fixture.options("threshold", 0.0001);
    Witness.prioritize(fixture.project(), () -> compiled, options, fixture::log);
    assertThat(order(fixture))
        .containsExactly("p.CalculatorTest#adds", "p.CalculatorTest#compares");
    assertThat(fixture.table("mutants")).hasSize(11);
    fixture.git("add", "-A");
    fixture.git("diff", "--cached", "--exit-code");

    for (Path file : Fixture.files(folder.resolve("target"))) {
      Files.delete(file);
    }
    fixture
        .edit(MAIN, "n < 10", "n < 11")
        .edit(
            "test/p/CalculatorTest.java",
            "  @Test void adds",
            "  @Test void fresh() {}\n  @Test void adds");
    Witness.prioritize(fixture.project(), () -> null, options, fixture::log);
    assertThat(order(fixture))
        .containsExactly(
            "p.CalculatorTest#fresh", "p.CalculatorTest#compares", "p.CalculatorTest#adds");
    assertThat(fixture.console())
        .contains(
            "#fresh is new",
            "#compares is likely to kill mutants of the change at Calculator.java:7",
            "The kill matrix is stale");
  }

  @Test
  void beforeTestsADamagedStoreGivesWayToTheGitDiff() throws Exception {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit("test/p/CalculatorTest.java", "compares", "smallIsSmall")
            .committed();
    fixture.write(".witness/matrix", "not a matrix").edit(MAIN, "n < 10", "n < 11");
    assertThat(new TestOrder(fixture.project(), new Options(), fixture::log).plan()).isTrue();
    assertThat(order(fixture))
        .containsExactly("p.CalculatorTest#smallIsSmall", "p.CalculatorTest#adds");
    assertThat(fixture.console())
        .contains(
            "matrix is damaged, so it will be rebuilt",
            "Run the predict goal once",
            "cache the folder .witness");
  }

  @Test
  void aFailureToOrderIsAWarningAndLeavesNoOldOrderBehind() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    assertThat(new TestOrder(fixture.project(), new Options(), fixture::log).plan()).isTrue();
    TestOrder broken =
        new TestOrder(fixture.project(), Fixture.options("since", "nowhere"), fixture::log);
    assertThat(broken.plan()).isFalse();
    assertThat(broken.jvmArgument(false, false, false)).isEmpty();
    assertThat(fixture.console()).contains("The tests will run in their usual order");
  }

  private static List<String> order(Fixture fixture) throws IOException {
    return fixture.read("target/witness/test-order.txt").lines().toList();
  }
}
