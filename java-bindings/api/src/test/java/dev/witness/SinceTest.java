package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SinceTest {
  private static final String MAIN = "main/p/Calculator.java";

  @TempDir Path folder;

  @Test
  void changedLinesAndUntrackedFilesAreAllThatIsInstrumented() throws Exception {
    Fixture fixture =
        Fixture.calculator(folder)
            .write("main/p/Same.java", "package p; class Same { int n = 1; }")
            .committed();
    fixture
        .edit(MAIN, "a + b", "b + a")
        .write("main/p/Added.java", "package p; class Added { boolean on = true; }")
        .verify("since", "HEAD");
    assertThat(fixture.verdicts())
        .containsExactly(
            "1: false uncovered not-reached",
            "4: b % a killed executed",
            "4: b * a killed executed",
            "4: b - a killed executed",
            "4: b / a killed executed");
    assertThat(Fixture.files(folder.resolve("target/witness-work/sources")))
        .extracting(path -> path.getFileName().toString())
        .containsExactly("Added.java", "Calculator.java");
  }

  @Test
  void aChangedTestBringsInWhatItReaches() throws Exception {
    Fixture fixture = Fixture.calculator(folder).committed();
    fixture.git("tag", "base");
    fixture
        .edit("test/p/CalculatorTest.java", "isSmall(3)", "isSmall(9)")
        .committed()
        .predict("since", "base");
    assertThat(fixture.table("mutants"))
        .hasSize(5)
        .allMatch(row -> row.get("method").equals("isSmall"));
  }

  @Test
  void aRemovedTestBringsInWhatItReachedAndTheLogSaysSo() throws Exception {
    Fixture fixture = Fixture.calculator(folder).committed();
    fixture
        .edit("test/p/CalculatorTest.java", "@Test void compares", "void compares")
        .predict("since", "HEAD");
    assertThat(fixture.table("mutants"))
        .hasSize(5)
        .allMatch(row -> row.get("method").equals("isSmall"))
        .allMatch(row -> row.get("status").equals("uncovered"));
    assertThat(fixture.console())
        .contains("5 more mutants, because of what CalculatorTest.java may have checked before");
  }

  @Test
  void changedDataCountsOnlyForTheTestsThatReadIt() throws Exception {
    Fixture fixture =
        Fixture.calculator(folder)
            .write(
                "test/p/Samples.java",
                """
                package p;
                class Samples {
                  static int read(String name) throws Exception {
                    try (var in = Samples.class.getResourceAsStream(name)) {
                      return in.read() - '0';
                    }
                  }
                }
                """)
            .edit("test/p/CalculatorTest.java", "() {", "() throws Exception {")
            .edit("test/p/CalculatorTest.java", "isSmall(3)", "isSmall(Samples.read(\"small\"))")
            .edit("test/p/CalculatorTest.java", "add(2, 3)", "add(Samples.read(\"two\"), 3)")
            .write("resources/p/two", "2")
            .write("resources/p/small", "9")
            .committed()
            .write("resources/p/small", "3");
    Project project = fixture.compiled();
    fixture.copy(folder.resolve("resources"), "target/test-classes");
    Witness.predict(project, Fixture.options("since", "HEAD"), fixture::log);
    assertThat(fixture.table("mutants"))
        .hasSize(5)
        .allMatch(row -> row.get("method").equals("isSmall"));
    assertThat(fixture.console()).contains("because of the tests that read small");
  }

  @Test
  void aChangedFileThatGetsNoMutantsIsNamed() throws Exception {
    Fixture fixture = Fixture.calculator(folder).committed();
    Project project = fixture.compiled();
    fixture.write("main/p/New.kt", "class New");
    Witness.verify(project, Fixture.options("since", "HEAD", "maxSurviving", 0), fixture::log);
    assertThat(fixture.console()).contains("no gate covers 1 changed file", "main/p/New.kt");
  }

  @Test
  void aMovedFileCountsOnlyForItsEditedLines() throws Exception {
    Fixture fixture = Fixture.calculator(folder).committed();
    fixture.write("main/moved/Calculator.java", Fixture.CALCULATOR.replace("-n", "~n"));
    Files.delete(folder.resolve(MAIN));
    fixture.predict("since", "HEAD");
    assertThat(fixture.table("mutants"))
        .hasSize(2)
        .allMatch(row -> row.get("method").equals("unused"));
  }

  @Test
  void noChangedJavaIsASuccessThatRunsNothing() throws Exception {
    Fixture fixture = Fixture.calculator(folder).committed().write("README", "new");
    Result result = fixture.verify("since", "HEAD", "mutationThreshold", 100);
    assertThat(result.nothingToAnalyse()).isEmpty();
    assertThat(fixture.summary().get("mutants").getAsInt()).isZero();
    assertThat(fixture.log)
        .singleElement()
        .asString()
        .contains("No mutant is affected by the change since HEAD");
  }

  @Test
  void eachTroubleWithGitHasItsRemedy(@TempDir Path clone) throws Exception {
    Fixture fixture = Fixture.calculator(folder);
    assertThatThrownBy(() -> fixture.verify("since", "HEAD"))
        .hasMessageContaining("is in no repository");
    fixture.committed().edit(MAIN, "a + b", "b + a").committed();
    assertThatThrownBy(() -> fixture.verify("since", "--nowhere"))
        .hasMessageContainingAll("does not know the revision '--nowhere'", "git fetch");
    fixture.git("clone", "-q", "--depth=1", folder.toUri().toString(), clone.toString());
    assertThatThrownBy(() -> new Fixture(clone).verify("since", "HEAD~1"))
        .hasMessageContainingAll("shallow clone lacks", "--unshallow");
  }
}
