package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that WITNESS runs a Gradle build's own tests in the build's own way. In the fixture, a
 * test fails if it lacks a setting of its task's, or if it is run though the build leaves it out.
 */
class GradleSettingsTest {
  private static final String REPORTS = "build/reports/witness/";
  private static final String TOKEN = "token-7f3a91c2";

  @TempDir Path folder;

  @Gradle.EachVersion
  void isolatedProjectsRunTheChosenSuitesWithTheirOwnSettings(Gradle gradle) throws Exception {
    Build build = Build.of("gradle", folder).withGradlePlugin();
    assertThat(isolated(build, gradle, "A=1", "witnessVerify").passed())
        .contains(
            "Mutation score: ",
            "Test tasks left out: oldTest. ",
            "Source sets whose Java code is neither mutated nor run: oldTest, tools.")
        .doesNotContain("witnessDescribe");
    assertThat(tests(build, "app/"))
        .containsExactlyInAnyOrder("app.CalcTest#adds", "app.CalcTest#hasTheBuildsSettings");
    assertThat(statuses(build, "app/"))
        .containsExactlyInAnyOrder("usual killed", "old uncovered", "sum killed");
    assertThat(filesHolding(TOKEN)).isEmpty();

    assertThat(isolated(build, gradle, "A=2", "witnessVerify").passed())
        .contains("Reusing configuration cache", ":app:witnessVerify UP-TO-DATE");
    assertThat(isolated(build, gradle, "LENIENT=1", "witnessVerify").passed())
        .contains("Reusing configuration cache");
    assertThat(statuses(build, "app/")).contains("usual uncovered");

    String suites = "-Pwitness.testSuites=test,oldTest";
    assertThat(isolated(build, gradle, "A=1", ":witnessReport", "witnessVerify", suites).passed())
        .contains("nor run: tools.")
        .doesNotContain("Test tasks left out");
    assertThat(statuses(build, ""))
        .containsExactlyInAnyOrder("usual killed", "old killed", "sum killed", "upstream killed");

    assertThat(isolated(build, gradle, "A=1", ":lib:witnessPredict", "--testSuites=olt").failed())
        .contains("testSuites names olt, ", "any of: oldTest, test.");
  }

  @Gradle.EachVersion
  void doFirstAndOnlyIfAreFollowedAndTheTestTaskIsLeftAsItWas(Gradle gradle) throws Exception {
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .withAssertions("assertEquals(\"once\", System.getProperty(\"prepared\"));")
            .append(
                "build.gradle",
                """
                def broken = providers.gradleProperty('broken')
                tasks.register('never', Test) {
                    testClassesDirs = sourceSets.test.output.classesDirs
                    classpath = sourceSets.test.runtimeClasspath
                    useJUnitPlatform()
                    onlyIf { false }
                }
                test {
                    mustRunAfter 'witnessVerify'
                    filter { includeTestsMatching 'CartTest' }
                    doFirst {
                        assert !broken.present
                        systemProperty 'prepared', systemProperties.prepared ? 'twice' : 'once'
                    }
                }
                """);
    String output =
        build
            .gradle(
                gradle,
                "witnessVerify",
                "--tests=shop.*",
                "--testSuites=all",
                "--mutators=AOR",
                "--crossCheck=1",
                "test",
                "--configuration-cache")
            .passed();
    assertThat(output)
        .contains("The build skips :never, and so does WITNESS.", "1 agree with the build");
    assertThat(tests(build, "")).isNotEmpty().allMatch(test -> test.startsWith("shop.CartTest#"));

    assertThat(build.gradle(gradle, "witnessPredict", "-Pbroken").failed())
        .contains("may well pass in the build: WITNESS could not run the doFirst actions of :test")
        .doesNotContain("Fix them");
  }

  @Gradle.EachVersion
  void aBuildThatVerifiesAndLocksItsDependenciesRunsTheTestsThatAreNamed(Gradle gradle)
      throws Exception {
    Build build =
        Build.of("order/junit4", folder)
            .withGradlePlugin()
            .append(
                "build.gradle",
                "dependencyLocking { lockAllConfigurations(); lockMode = LockMode.STRICT }");
    build.gradle(gradle, "--write-verification-metadata", "sha256", "--write-locks").passed();
    assertThat(build.read("gradle/verification-metadata.xml")).contains("junit-vintage-engine");
    assertThat(build.read("gradle.lockfile")).doesNotContain("witness", "vintage");
    build.gradle(gradle, "witnessPredict", "--tests", "BetaTest").passed();
    assertThat(tests(build, "")).isNotEmpty().allMatch(test -> test.contains(".BetaTest#"));
  }

  private static Build.Outcome isolated(
      Build build, Gradle gradle, String variable, String... arguments) throws Exception {
    return build.run(
        List.of(
            "env",
            "GIVEN_TOKEN=" + TOKEN,
            "REMOVED=1",
            variable,
            gradle.executable(),
            gradle.isolation(),
            "-Pwitness.mutators=AOR"),
        arguments);
  }

  private static List<String> tests(Build build, String project) throws IOException {
    return rows(build, project + REPORTS + "tests.csv").map(row -> row[0]).toList();
  }

  /** Lists each method with each status that its mutants have. */
  private static List<String> statuses(Build build, String project) throws IOException {
    String file = project + REPORTS + "mutants.csv";
    List<String> columns = List.of(build.lines(file).get(0).split(","));
    return rows(build, file)
        .map(
            row ->
                row[columns.indexOf("method")].replaceAll("\"|\\(.*", "")
                    + " "
                    + row[columns.indexOf("status")])
        .distinct()
        .toList();
  }

  private static Stream<String[]> rows(Build build, String file) throws IOException {
    String commaOutsideQuotes = ",(?=([^\"]*\"[^\"]*\")*[^\"]*$)";
    return build.lines(file).stream().skip(1).map(row -> row.split(commaOutsideQuotes));
  }

  private List<Path> filesHolding(String text) throws IOException {
    List<Path> found = new ArrayList<>();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        if (Files.readString(file, StandardCharsets.ISO_8859_1).contains(text)) {
          found.add(file);
        }
      }
    }
    return found;
  }
}
