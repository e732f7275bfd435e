package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PredictTest {
  private static final String TEST = "test/p/CalculatorTest.java";

  @TempDir Path folder;

  @Test
  void oneRunMeasuresHitsAndInfectionAndMarksTheRestAsPredicted() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    Project project = fixture.compiled();
    List<String> before = contents("main", "test", "target/classes", "target/test-classes");
    Result result = Witness.predict(project, Fixture.options("threshold", 0.0001), fixture::log);

    Map<String, String> afters =
        fixture.table("mutants").stream()
            .collect(Collectors.toMap(row -> row.get("id"), row -> row.get("after")));
    assertThat(fixture.table("kill-matrix"))
        .allMatch(row -> row.get("outcome").isEmpty())
        .extracting(
            row ->
                String.join(
                    " ",
                    afters.get(row.get("mutant")),
                    row.get("test"),
                    row.get("hits"),
                    row.get("infected"),
                    row.get("killed")))
        .hasSize(9)
        .contains(
            "a - b p.CalculatorTest#adds 3 yes 1",
            "n <= 10 p.CalculatorTest#compares 1 no 0",
            "false p.CalculatorTest#compares 1 yes 1",
            " -10 p.CalculatorTest#compares 1 yes 1");
    assertThat(fixture.verdicts())
        .contains(
            "4: a - b killed predicted",
            "7: n != 10 survived never-infected",
            "10: +n uncovered not-reached");
    assertThat(fixture.table("tests"))
        .extracting(row -> row.get("method"))
        .containsExactly("adds", "compares");
    JsonObject summary = fixture.summary();
    assertThat(
            List.of(
                "mutants",
                "covered",
                "killed",
                "survived",
                "withdrawn",
                "tests",
                "pairs",
                "executedPairs",
                "score",
                "scoreOfAll",
                "skippedFiles"))
        .extracting(field -> summary.get(field).getAsString())
        .containsExactly("11", "9", "7", "2", "0", "2", "9", "0", "77.78", "63.64", "0");
    assertThat(summary.getAsJsonObject("seconds").keySet())
        .contains("type", "mutate", "compile", "probe", "predict");
    assertThat(result.score()).isEqualTo(77.78);
    assertThat(fixture.console())
        .contains(
            "Predicted mutation score: 77.8%",
            "main/p/Calculator.java:7  n < 10 -> n != 10  (never infected)");
    assertThat(contents("main", "test", "target/classes", "target/test-classes")).isEqualTo(before);
  }

  @Test
  void theTestJvmHasTheProjectsSettings() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit(
                TEST,
                "@Test void compares() {",
                """
                @org.junit.jupiter.api.Tag("slow") @Test void leftOut() { fail(); }
                @org.junit.jupiter.params.ParameterizedTest @org.junit.jupiter.params.provider.ValueSource(ints = {1, 2})
                void sets(int n) { Calculator.add(n, n); System.out.close(); }
                @Test void compares() {
                  assertEquals("a\\tb c d elsewhere", String.join(" ", System.getProperty("one"), System.getProperty("two"), System.getenv("THREE"), new java.io.File("").getAbsoluteFile().getName()));
                """)
            .write(
                "test/p/Broken.java",
                "package p; class Broken { @org.junit.jupiter.api.Test void t() { throw new Error(); } }");
    Project project =
        fixture
            .compiled()
            .systemProperties(Map.of("one", "a\tb"))
            .jvmArguments(List.of("-Dtwo=c", "-verbose:class"))
            .environment(Map.of("THREE", "d"))
            .workingDirectory(Path.of("elsewhere"))
            .testIncludes(List.of("**/*Test.java"))
            .excludedTags(List.of("slow"));
    Witness.predict(project, new Options(), fixture::log);
    assertThat(fixture.table("tests"))
        .extracting(row -> row.get("method"))
        .containsExactly("adds", "compares", "sets");
    assertThat(fixture.table("kill-matrix"))
        .filteredOn(row -> row.get("test").endsWith("#sets"))
        .extracting(row -> row.get("hits"))
        .containsExactly("2", "2", "2", "2");
  }

  @Test
  void aFailingTestIsNamedAndStopsTheRunUnlessSkipped() throws IOException {
    Fixture fixture = Fixture.calculator(folder).edit(TEST, "assertTrue", "assertFalse");
    assertThatThrownBy(fixture::predict)
        .isInstanceOf(WitnessException.class)
        .hasMessageContainingAll(
            "p.CalculatorTest#compares", "expected: <false>", "skipFailingTests");
    assertThat(fixture.predict("skipFailingTests", true).covered()).isEqualTo(4);
    assertThat(fixture.console()).contains("Leaving out 1 test", "p.CalculatorTest#compares");
  }

  @Test
  void aTestThatEndsTheJvmIsNamed() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit(TEST, "assertTrue(Calculator.isSmall(3))", "System.exit(0)");
    assertThatThrownBy(fixture::predict)
        .hasMessageContainingAll("stopped in p.CalculatorTest", "excludedTestClasses");
  }

  @Test
  void aFileThatCannotBeHandledIsSkippedCountedAndNamed() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    Project project = fixture.compiled();
    fixture.write(
        "main/p/Stray.java", "package p;\nclass Stray { int f() { return missing() + 1; } }");
    assertThat(Witness.predict(project, new Options(), fixture::log).mutants()).isEqualTo(11);
    assertThat(fixture.summary().get("skippedFiles").getAsInt()).isEqualTo(1);
    assertThat(fixture.console()).contains("main/p/Stray.java: javac stopped at line 2");
  }

  @Test
  void aModuleWithNothingToAnalyseIsSkippedInOneLine() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    assertThat(fixture.predict("targetTests", "*.Nothing").nothingToAnalyse())
        .get()
        .asString()
        .contains("no tests", "targetTests");
    assertThat(fixture.log).singleElement().asString().startsWith("Skipping ");
    assertThat(fixture.predict("targetClasses", "nothing.*").nothingToAnalyse())
        .get()
        .asString()
        .contains("no mutants", "targetClasses");
  }

  @Test
  void aDamagedModelIsRefusedAndKept() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    try (InputStream shipped = Witness.class.getResourceAsStream("bundled/witness.model")) {
      Files.write(folder.resolve("witness.model"), Arrays.copyOf(shipped.readAllBytes(), 1000));
    }
    assertThatThrownBy(fixture::predict)
        .hasMessageContainingAll("witness.model cannot be used", "checksum", "'shipped'");
    assertThatThrownBy(() -> fixture.predict("model", "absent.model"))
        .hasMessageContaining("absent.model");
    assertThat(fixture.predict("model", "shipped").mutants()).isEqualTo(11);
    assertThat(folder.resolve("witness.model")).hasSize(1000);
  }

  private List<String> contents(String... roots) throws IOException {
    List<String> contents = new ArrayList<>();
    for (String root : roots) {
      for (Path file : Fixture.files(folder.resolve(root))) {
        contents.add(
            file
                + " "
                + Files.getLastModifiedTime(file)
                + " "
                + Arrays.hashCode(Files.readAllBytes(file)));
      }
    }
    return contents;
  }
}
