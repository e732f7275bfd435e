package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Checks mutants on which a quick run of one test, on warm classes, differs from the build's run.
 */
class AgreementTest {
  private static Fixture fixture;

  @BeforeAll
  static void verify(@TempDir Path folder) throws IOException {
    fixture = Fixture.copyOf("agreement", folder);
    fixture.verify("mutators", "STD,ROR,COR,AOR", "excludedMethods", "root,depth", "threads", 2);
  }

  @ParameterizedTest
  @CsvSource({
    "State, thread local, ;, killed",
    "State, lazy, false, killed",
    "State, warm only, false, survived",
    "State, reset, ;, killed",
    "State, static read, ;, killed",
    "State, locale, ;, killed",
    "Scopes, ordered, stock - count, killed",
    "Scopes, condition, year >= 2000, killed",
    "Scopes, assumption, free >= 0, killed",
    "Scopes, class parameter, width + height, killed",
    "Scopes, interrupt, size <= 0, survived",
    "Scopes, boxed, (int) size == room, survived",
    "Time, pause, ;, survived",
    "Time, sleep, true, survived"
  })
  void hasTheVerdictThatTheBuildGives(String name, String comment, String after, String status)
      throws IOException {
    String file = "main/p/" + name + ".java";
    String line = String.valueOf(fixture.line(file, comment));
    assertThat(fixture.table("mutants"))
        .filteredOn(
            row ->
                List.of(file, line, after)
                    .equals(List.of(row.get("file"), row.get("line"), row.get("after").trim())))
        .extracting(row -> row.get("status"))
        .containsExactly(status);
  }

  @Test
  void noTestIsBlamedAndADisabledOneIsNoTest() throws IOException {
    assertThat(fixture.summary().getAsJsonObject("setAsideTests").keySet()).isEmpty();
    assertThat(fixture.read("target/witness/kill-matrix.csv")).doesNotContain("neverRuns");
  }

  @Test
  void aLongerLoopIsNoKillAndProbesOverflowNoStack(@TempDir Path folder) throws IOException {
    Fixture slow = Fixture.copyOf("agreement", folder);
    slow.verify(
        "mutators",
        "STD,AOR",
        "targetClasses",
        "p.Time,p.Scopes",
        "excludedMethods",
        "await,backOff,deliver,area,offer");
    assertThat(slow.verdicts())
        .contains(
            slow.line("main/p/Time.java", "early end") + ": ; survived executed",
            slow.line("main/p/Scopes.java", "deep") + ": depth(links - 1) - 1 killed executed");
  }

  @Test
  void whatASessionListenerRunsCountsForEveryTest(@TempDir Path folder) throws IOException {
    Fixture session =
        Fixture.calculator(folder)
            .edit(
                "test/p/CalculatorTest.java",
                "assertTrue(Calculator.isSmall(3));",
                "assertEquals(\"-4\", System.getProperty(\"port\"));")
            .write(
                "test/p/Server.java",
                """
                package p;
                import org.junit.platform.launcher.*;
                public class Server implements LauncherSessionListener {
                  public void launcherSessionOpened(LauncherSession session) {
                    System.setProperty("port", String.valueOf(Calculator.unused(4)));
                  }
                }
                """);
    Project project = session.compiled();
    session.write(
        "target/test-classes/META-INF/services/org.junit.platform.launcher.LauncherSessionListener",
        "p.Server");
    Witness.verify(project, Fixture.options("mutators", "ORU"), session::log);
    assertThat(session.verdicts())
        .isNotEmpty()
        .allMatch(verdict -> verdict.endsWith("killed executed"));
  }

  @Test
  void aClassThatTheBuildRewritesIsKeptAndItsMutantsAreUnknown(@TempDir Path folder)
      throws IOException {
    String main = "main/p/Calculator.java";
    Fixture woven =
        Fixture.calculator(folder)
            .edit(main, "  static int unused", "  static void woven() {} static int unused")
            .edit(
                "test/p/CalculatorTest.java", "void adds() {", "void adds() { Calculator.woven();");
    Project project = woven.compiled();
    woven.write(main, Fixture.CALCULATOR);
    Witness.verify(project, Fixture.options(), woven::log);
    assertThat(woven.verdicts()).isNotEmpty().allMatch(verdict -> verdict.endsWith("unknown"));
    assertThat(woven.console()).contains("The build changes 1 class after javac", "p.Calculator");
  }

  @Test
  void eachSuiteRunsWithItsOwnSettings(@TempDir Path folder) throws IOException {
    Fixture suites =
        Fixture.calculator(folder)
            .edit(
                "test/p/CalculatorTest.java",
                "for (int i",
                "if (Boolean.getBoolean(\"strict\")) for (int i");
    Project strict = suites.project().suiteName("strict").jvmArguments(List.of("-Dstrict=true"));
    Witness.verify(
        suites.compiled().addSuite(strict), Fixture.options("mutators", "AOR"), suites::log);
    assertThat(suites.table("kill-matrix"))
        .hasSize(4)
        .allMatch(
            pair ->
                pair.get("test").equals("p.CalculatorTest#adds[strict]")
                    && pair.get("outcome").equals("fail"));
  }
}
