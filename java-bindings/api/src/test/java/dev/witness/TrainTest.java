package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainTest {
  private static final int METHODS = 30;

  @TempDir Path folder;

  /** A library swallows half the results, which the shipped model cannot know. */
  private Fixture project(boolean swallows) throws IOException {
    StringBuilder main = new StringBuilder("package p;\nclass Sums {\n");
    StringBuilder checks = new StringBuilder();
    for (int i = 0; i < METHODS; i++) {
      main.append("  static int sum" + i + "(int a, int b) { return a + b; }\n");
      checks.append(
          swallows && i % 2 == 0
              ? "assertEquals(0, Math.multiplyExact(0, Sums.sum" + i + "(n, 3)));\n"
              : "assertEquals(n + 3, Sums.sum" + i + "(n, 3));\n");
    }
    StringBuilder test =
        new StringBuilder("package p;\nimport static org.junit.jupiter.api.Assertions.*;\n");
    test.append("class SumsTest {\n  void check(int n) {\n" + checks + "}\n");
    for (int n = 5; n < 9; n++) {
      test.append("  @org.junit.jupiter.api.Test void with" + n + "() { check(" + n + "); }\n");
    }
    return new Fixture(folder)
        .write("main/p/Sums.java", main + "}\n")
        .write("test/p/SumsTest.java", test + "}\n");
  }

  private static Result train(Fixture fixture, Object... options) throws IOException {
    return Witness.train(fixture.compiled(), Fixture.options(options), fixture::log);
  }

  private static List<String> statuses(Fixture fixture) throws IOException {
    return fixture.table("mutants").stream().map(row -> row.get("status")).toList();
  }

  @Test
  void aBetterModelIsWrittenAndLaterRunsUseIt() throws IOException {
    Fixture fixture = project(true);
    fixture.verify();
    List<String> truth = statuses(fixture);
    int observed = fixture.summary().get("executedPairs").getAsInt();

    assertThat(train(fixture, "budget", "exact").modelWritten()).isTrue();
    assertThat(fixture.console())
        .contains(observed + " outcomes came from earlier runs", "held out")
        .containsPattern("Shipped model +0\\.\\d+")
        .containsPattern("Trained model +[01]\\.\\d+");

    fixture.predict();
    assertThat(statuses(fixture)).isEqualTo(truth);
    assertThat(fixture.table("mutants")).allMatch(row -> row.get("evidence").equals("predicted"));
    assertThat(fixture.table("kill-matrix")).allMatch(row -> row.get("outcome").isEmpty());
    assertThat(fixture.read("target/witness/explanations.csv"))
        .contains("the test passed when the model was trained");

    fixture.predict("model", "shipped");
    assertThat(statuses(fixture)).isNotEqualTo(truth);

    // Mutants of new code have no outcomes to recall, and still get a chance.
    fixture.edit(
        "main/p/Sums.java",
        "sum1(int a, int b) { return a + b",
        "sum1(int a, int b) { return b + a");
    fixture.predict();
    List<Map<String, String>> changed =
        fixture.table("mutants").stream().filter(row -> row.get("before").equals("b + a")).toList();
    assertThat(changed).hasSize(4).allMatch(row -> row.get("status").equals("killed"));
  }

  @Test
  void labelsOfOneClassLeaveTheOldModel() throws IOException {
    Fixture fixture = project(false).write("witness.model", "the old model");
    assertThatThrownBy(() -> train(fixture, "budget", "2"))
        .isInstanceOf(WitnessException.class)
        .hasMessageContainingAll("of one class: 240 of 240", "The model in use stays");
    assertThat(fixture.read("witness.model")).isEqualTo("the old model");
  }

  @Test
  void tooFewLabelsWriteNoModel() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    assertThatThrownBy(() -> train(fixture))
        .isInstanceOf(WitnessException.class)
        .hasMessageContainingAll("too few labels", "Raise the budget");
    assertThat(Files.exists(folder.resolve("witness.model"))).isFalse();
  }

  @Test
  void aPartOfTheModuleIsRefused() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    assertThatThrownBy(() -> train(fixture, "shard", "1/2"))
        .hasMessageContaining("Leave out since and shard");
  }
}
