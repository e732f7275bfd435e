package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Mutants and tests that could wreck a run or fake a verdict, all in one run. */
class HazardsTest {
  private static final String SOURCE = "main/p/Hazards.java";
  private static Fixture fixture;

  @BeforeAll
  static void verify(@TempDir Path folder) throws IOException {
    fixture = Fixture.copyOf("hazards", folder);
    fixture.verify();
  }

  @ParameterizedTest
  @CsvSource({
    "loop, ;, countsDown, timeout",
    "blocks, ;, awaits, timeout",
    "exit, true, stays, exception",
    "stack, false, descends, exception",
    "memory, true, allocates, exception",
    "initialiser, 0, readsTable, fail",
    "enum, -10, readsCoin, fail",
    "before all, 0, passesOncePerLoader, fail",
    "once, -5, greets, fail"
  })
  void isKilledByTheRightTest(String comment, String after, String test, String outcome)
      throws IOException {
    Map<String, String> mutant = mutant(comment, after);
    assertThat(mutant).containsEntry("status", "killed").containsEntry("evidence", "executed");
    assertThat(fixture.table("kill-matrix"))
        .filteredOn(
            pair ->
                pair.get("mutant").equals(mutant.get("id"))
                    && !List.of("", "pass").contains(pair.get("outcome")))
        .extracting(pair -> pair.get("test").split("#")[1] + " " + pair.get("outcome"))
        .containsExactly(test + " " + outcome);
  }

  @ParameterizedTest
  @CsvSource({"0", "-9"})
  void neitherLeftoverStateNorABrokenTestKillsABystander(String after) throws IOException {
    assertThat(mutant("bystander", after))
        .containsEntry("status", "survived")
        .containsEntry("evidence", "executed");
  }

  @Test
  void onlyTestsThatFailUnmutatedAreSetAsideAndNamed() throws IOException {
    JsonObject setAside = fixture.summary().getAsJsonObject("setAsideTests");
    assertThat(setAside.keySet()).containsExactly("p.UnsteadyTest#failsEveryThirdTime");
    assertThat(fixture.console()).contains("failsEveryThirdTime fails only sometimes");
  }

  @Test
  void everyVerdictIsObservedAndNoJvmIsLeft() throws IOException {
    assertThat(fixture.table("mutants"))
        .extracting(row -> row.get("evidence"))
        .doesNotContain("predicted", "");
    assertThat(fixture.console()).contains("\nMutation score: ");
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  private static Map<String, String> mutant(String comment, String after) throws IOException {
    String line = String.valueOf(fixture.line(SOURCE, comment));
    return fixture.table("mutants").stream()
        .filter(row -> row.get("line").equals(line) && row.get("after").trim().equals(after))
        .findFirst()
        .orElseThrow();
  }
}
