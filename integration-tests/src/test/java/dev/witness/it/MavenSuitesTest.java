package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks that WITNESS runs the tests that Surefire and Failsafe would, with their settings. */
class MavenSuitesTest {
  private static final Pattern REPORTED_TEST = Pattern.compile("<testcase name=\"(\\w+)");

  @TempDir Path folder;

  private Build build;

  @BeforeEach
  void copyTheFixture() throws IOException {
    build = Build.of("suites", folder);
  }

  @Test
  void theDefaultSuiteRunsAsInTheBuildAndWhatIsLeftOutIsNamed() throws Exception {
    assertThat(verify("test", "-Dlate=option").passed())
        .contains(
            "Test suites left out: surefire:slow, failsafe:default. Add them with",
            "Source folders compiled but not mutated: src/main/java11.")
        .doesNotContain("cannot follow");
    assertThat(tests())
        .containsExactlyInAnyOrder("plain", "classPath", "jvm", "nested", "negates")
        .containsExactlyInAnyOrderElementsOf(testsOfSurefireLess("slow"));
    assertThat(killedIn()).containsExactly("plain", "nested", "scanned");
  }

  @Test
  void eachSuiteRunsWithItsOwnSettings() throws Exception {
    assertThat(verify("-Dwitness.testSuites=all").passed())
        .contains("cannot follow these settings of surefire:slow", "reuseForks")
        .doesNotContain("suites left out");
    assertThat(killedIn()).containsExactly("plain", "nested", "scanned", "slow", "integration");
  }

  @Test
  void optionsChooseSuitesAndTheirTests() throws Exception {
    verify(
            "-Dwitness.testSuites=default-test,integration-test",
            "-Dtest=Sums*Test#pl*+jvm+classPath,!#class*",
            "-Dit.test=Vintage*",
            "-Dwitness.crossCheck=1")
        .passed();
    assertThat(tests()).containsExactlyInAnyOrder("plain", "jvm", "vintage");
  }

  @Test
  void anUnknownSuiteIsRefusedWithTheKnownOnes() throws Exception {
    assertThat(verify("-Dwitness.testSuites=slow,fast").failed())
        .contains("testSuites names 'fast'", "surefire:slow, ", "failsafe:default, or all")
        .doesNotContain("\tat ");
  }

  private Build.Outcome verify(String... first) throws Exception {
    List<String> arguments = new ArrayList<>(List.of(first));
    arguments.addAll(List.of(Build.PLUGIN + ":verify", "-Dwitness.mutators=AOR"));
    return build.maven(arguments.toArray(String[]::new));
  }

  private List<String> tests() throws IOException {
    return build.lines("app/target/witness/tests.csv").stream()
        .skip(1)
        .map(row -> row.split(",")[2])
        .toList();
  }

  private List<String> testsOfSurefireLess(String other) throws Exception {
    return REPORTED_TEST
        .matcher(build.shell("cat app/target/surefire-reports/TEST-*.xml").passed())
        .results()
        .map(match -> match.group(1))
        .filter(name -> !name.equals(other))
        .toList();
  }

  /** Returns the methods in which a mutant was killed. */
  private List<String> killedIn() throws IOException {
    return build.lines("app/target/witness/mutants.csv").stream()
        .filter(row -> row.contains(",killed,"))
        .map(row -> row.split(",")[7])
        .distinct()
        .toList();
  }
}
