package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Budgets, gates, shards and reuse. */
class VerifyTest {
  private static final String MAIN = "main/p/Calculator.java";
  private static final String TEST = "test/p/CalculatorTest.java";

  @TempDir Path folder;

  @Test
  void aBudgetLeavesPredictedVerdictsAndTheRangeThatTheyAllow() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit(
                TEST,
                "assertEquals(5, Calculator.add(2, 3));",
                "Calculator.add(2, 3); }\n @Test void addsAgain() { Calculator.add(5, 7);");
    fixture.verify("budget", 1, "testStrengthThreshold", 70);
    assertThat(fixture.verdicts())
        .filteredOn(verdict -> verdict.startsWith("4:"))
        .hasSize(4)
        .allMatch(verdict -> verdict.endsWith("predicted"));
    JsonObject summary = fixture.summary();
    assertThat(List.of("executedPairs", "scoreLow", "scoreHigh"))
        .extracting(field -> summary.get(field).getAsString())
        .containsExactly("7", "33.33", "77.78");
    assertThat(fixture.console())
        .contains("Partly predicted mutation score", "The gate is undecided");

    assertThatThrownBy(() -> fixture.verify("testStrengthThreshold", 70))
        .hasMessageContaining("test strength 33.3% (3 of 9) is below testStrengthThreshold 70");
    assertThat(fixture.verdicts()).contains("4: a - b survived executed");
    assertThat(fixture.summary().get("reusedPairs").getAsInt()).isEqualTo(7);
  }

  @Test
  void aTimeBudgetStopsATestThatWouldNeverEnd() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit(
                TEST,
                "@Test void adds() {",
                "@Test void adds() throws Exception { if (!new java.io.File(\"ran\").createNewFile()) Thread.sleep(Long.MAX_VALUE);");
    fixture.verify("budget", "5s");
    assertThat(fixture.console()).contains("The time budget is used up");
    assertThat(fixture.verdicts())
        .filteredOn(verdict -> verdict.startsWith("4:"))
        .hasSize(4)
        .allMatch(verdict -> verdict.endsWith("predicted"));
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void reuseNeverChangesAVerdictOverASeriesOfEdits() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit(MAIN, "return n < 10;", "return n < 10 || rescue();")
            .edit(
                MAIN,
                "  static int unused",
                "  static boolean rescue() { return \"\".isBlank(); }\n  static int unused");
    fixture.verify();
    record Edit(String file, String from, String to, boolean reusesAll) {}
    int round = 0;
    for (Edit edit :
        List.of(
            new Edit(MAIN, "package p;", "package p; // Lines move.\n\n", true),
            // Only mutants lead to this method.
            new Edit(MAIN, "\"\".isBlank()", "\"x\".isBlank()", false),
            new Edit(
                TEST,
                "assertEquals(5, Calculator.add(2, 3))",
                "assertEquals(4, Calculator.add(2, 2))",
                false))) {
      List<String> before = withoutLines(fixture.verdicts());
      fixture.edit(edit.file(), edit.from(), edit.to()).verify();
      List<String> reused = fixture.verdicts();
      JsonObject summary = fixture.summary();
      assertThat(summary.get("reusedPairs").getAsInt()).isPositive();
      assertThat(summary.get("reusedPairs").equals(summary.get("executedPairs")))
          .isEqualTo(edit.reusesAll());
      assertThat(withoutLines(reused).equals(before)).isEqualTo(edit.reusesAll());
      fixture.verify("historyDirectory", "fresh" + round++);
      assertThat(fixture.summary().get("reusedPairs").getAsInt()).isZero();
      assertThat(reused).isEqualTo(fixture.verdicts());
    }

    Project project = fixture.compiled();
    fixture.write("target/test-classes/resource.txt", "new");
    Witness.verify(project, Fixture.options(), fixture::log);
    assertThat(fixture.summary().get("reusedPairs").getAsInt()).isZero();
  }

  @Test
  void anInterruptedRunResumes() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit(
                TEST,
                "@Test void compares() {",
                "@Test void compares() throws Exception { Thread.sleep(300);");
    Project project = fixture.compiled();
    BuildLog interrupting =
        (level, line) -> {
          if (line.contains("#compares under m")) {
            Thread.currentThread().interrupt();
          }
        };
    assertThatThrownBy(() -> Witness.verify(project, Fixture.options(), interrupting))
        .hasMessageContaining("cancelled");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(ProcessHandle.current().children()).isEmpty();
    assertThat(fixture.verify().killed()).isEqualTo(7);
    assertThat(fixture.summary().get("reusedPairs").getAsInt()).isBetween(4, 6);
  }

  @Test
  void shardsAreEvenAndJoinToTheWholeRun() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    fixture.verify();
    List<Map<String, String>> whole = fixture.table("mutants");
    List<Map<String, String>> shares = new ArrayList<>();
    for (int shard = 1; shard <= 3; shard++) {
      assertThat(fixture.verify("shard", shard + "/3", "mutationThreshold", 100).mutants())
          .isBetween(3, 4);
      shares.addAll(fixture.table("mutants"));
      if (shard == 2) {
        assertThatThrownBy(() -> report(fixture)).hasMessageContaining("shard 3/3 is missing");
      }
    }
    assertThat(shares).containsExactlyInAnyOrderElementsOf(whole);
    assertThat(report(fixture).killed()).isEqualTo(7);
    assertThat(fixture.table("mutants")).isEqualTo(whole);
    assertThatThrownBy(() -> report(fixture, "maxSurviving", 3))
        .hasMessageContaining("4 surviving or uncovered mutants");

    Path copy =
        Files.copy(
            folder.resolve("target/witness/shards/2-of-3.witness-results"),
            folder.resolve("target/copy.witness-results"));
    assertThatThrownBy(() -> report(fixture))
        .hasMessageContainingAll("shard 2/3", "is repeated", "copy.witness-results");
    Files.delete(copy);
    fixture.edit(MAIN, "-n", "~n").verify("shard", "1/3");
    assertThatThrownBy(() -> report(fixture))
        .hasMessageContainingAll(
            "shard 1/3 (target/witness/shards/1-of-3.witness-results) was made from other sources");
  }

  private Result report(Fixture fixture, Object... options) {
    return Witness.report(
        fixture.project(),
        List.of(folder.resolve("target")),
        Fixture.options(options),
        fixture::log);
  }

  private static List<String> withoutLines(List<String> verdicts) {
    return verdicts.stream().map(verdict -> verdict.split(": ", 2)[1]).toList();
  }
}
