package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that Surefire follows the order of {@code witness:prioritize}. */
class MavenOrderTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"junit4, 2.22.2, 3.6.1", "jupiter, 3.6.1, 2.22.2", "testng, 3.2.5, 3.6.1"})
  void testsRunInOurOrderAndStopAtTheFirstFailure(
      String framework, String surefire, String otherSurefire) throws Exception {
    Build build = Build.of("order/" + framework, folder.resolve("a b")).withMavenPlugin("");
    assertThat(build.maven("witness:prioritize").passed()).contains("Predicted mutation score");
    Ordering.takeRun(build);

    Ordering.changeTheCode(build);
    assertThat(
            build
                .maven("clean", "witness:prioritize", "test", "-Dsurefire.version=" + surefire)
                .passed())
        .contains(
            "1. " + Ordering.FIRST + " is likely to kill mutants of the change at Numbers.java")
        .doesNotContain("Mutating");
    Ordering.assertFollowed(build, "target/witness");

    build.write("fail.txt", Ordering.FIRST);
    assertThat(
            build
                .maven(
                    "witness:prioritize",
                    "test",
                    "-Dwitness.failFast",
                    "-Dsurefire.version=" + otherSurefire)
                .failed())
        .contains("run: mvn test");
    assertThat(Ordering.takeRun(build)).containsExactly(Ordering.FIRST);
  }

  @Test
  void aLiteralArgLineAndJacocoKeepWorkingAndLastRunsFailureLeads() throws Exception {
    Build build =
        Build.of("order/jupiter", folder)
            .withMavenPlugin("")
            .edit(
                "pom.xml",
                "<version>${surefire.version}</version>",
                "<version>${surefire.version}</version><configuration><argLine>@{argLine} -XX:TieredStopAtLevel=1 -Xlog:gc:file=gc.log</argLine></configuration>");
    String jacoco = "org.jacoco:jacoco-maven-plugin:0.8.16:prepare-agent";
    build.write("fail.txt", "fixture.OuterTest#own");
    assertThat(build.maven(jacoco, "witness:prioritize", "test").failed())
        .contains("There is no kill matrix yet");
    assertThat(Ordering.takeRun(build))
        .containsExactlyInAnyOrderElementsOf(build.lines("sample-ran.txt"));

    build.write("fail.txt", "");
    assertThat(build.maven("clean", jacoco, "witness:prioritize", "test").passed())
        .contains("1. fixture.OuterTest#own failed in the last run");
    assertThat(Ordering.takeRun(build)).startsWith("fixture.OuterTest#own");
    assertThat(folder.resolve("target/jacoco.exec")).isNotEmptyFile();
    assertThat(folder.resolve("gc.log")).isNotEmptyFile();
  }

  @Test
  void whatCannotBeOrderedIsSaidAndEveryTestStillRuns() throws Exception {
    Build build = Build.of("order/junit4", folder).withMavenPlugin("");
    assertThat(build.maven("witness:prioritize", "test", "-DforkCount=2").passed())
        .contains("several forks");
    assertThat(Ordering.takeRun(build))
        .containsExactlyInAnyOrderElementsOf(build.lines("sample-ran.txt"));
    assertThat(build.maven("witness:prioritize", "test", "-Dwitness.strategy=none").passed())
        .contains("[WARNING] The tests will run in their usual order", "Option strategy is 'none'");
    assertThat(Ordering.takeRun(build))
        .containsExactlyInAnyOrderElementsOf(build.lines("sample-ran.txt"));
  }
}
