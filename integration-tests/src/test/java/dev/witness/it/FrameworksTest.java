package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Checks the test JVM with frameworks other than Jupiter, and that it ends when its build is
 * killed.
 */
class FrameworksTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"junit4", "testng"})
  void everyTestIsRecordedAndMutantsAreKilled(String framework) throws Exception {
    Build build = Build.of("order/" + framework, folder);
    build.maven(Build.PLUGIN + ":verify").passed();
    assertThat(
            build.lines("target/witness/tests.csv").stream().skip(1).map(row -> row.split(",")[0]))
        .containsExactlyInAnyOrderElementsOf(
            build.lines("sample-ran.txt").stream().distinct().toList());
    assertThat(build.read("target/witness/mutants.csv"))
        .contains("a + b,a - b,killed,executed")
        .doesNotContain("unknown", "predicted");
    assertThat(build.read("target/witness/summary.json")).contains("\"setAsideTests\": {}");
  }

  @Test
  void junit3RunsWithoutJunit4OnTheClassPath() throws Exception {
    Build build = withOneTest("public void testTwice() { assertEquals(6, Twice.of(3)); }");
    build.maven(Build.PLUGIN + ":verify").passed();
    assertThat(build.read("target/witness/kill-matrix.csv"))
        .contains("TwiceTest#testTwice,1,yes,")
        .contains(",1,fail");
    assertThat(build.read("target/witness/summary.json")).contains("\"score\": 100.0,");
  }

  @Test
  void aKilledBuildLeavesNoTestJvmBehind() throws Exception {
    Build build =
        withOneTest(
            "public void testHangsTheSecondTime() throws Exception { Twice.of(1); if (!new java.io.File(\"first\").createNewFile()) { new java.io.File(\"hanging\").createNewFile(); Thread.sleep(Long.MAX_VALUE); } }");
    Process maven = build.start(Build.MAVEN, Build.PLUGIN + ":verify", "-q");
    while (!folder.resolve("hanging").toFile().exists()) {
      assertThat(maven.waitFor(100, TimeUnit.MILLISECONDS)).isFalse();
    }
    List<ProcessHandle> testJvms = maven.descendants().toList();
    assertThat(testJvms).isNotEmpty();
    maven.destroyForcibly();
    // An orphan that nobody reaps stays listed, but has no command any more.
    Predicate<ProcessHandle> runs = jvm -> jvm.isAlive() && jvm.info().command().isPresent();
    for (int polls = 0; polls < 200 && testJvms.stream().anyMatch(runs); polls++) {
      Thread.sleep(100);
    }
    assertThat(testJvms).noneMatch(runs);
  }

  private Build withOneTest(String method) throws Exception {
    return new Build(folder)
        .write(
            "pom.xml",
            """
            <project><modelVersion>4.0.0</modelVersion><groupId>a</groupId><artifactId>a</artifactId><version>1</version>
            <properties><maven.compiler.source>8</maven.compiler.source><maven.compiler.target>8</maven.compiler.target></properties>
            <dependencies><dependency><groupId>junit</groupId><artifactId>junit</artifactId><version>3.8.2</version><scope>test</scope></dependency></dependencies>
            </project>
            """)
        .write("src/main/java/Twice.java", "class Twice { static int of(int n) { return n + n; } }")
        .write(
            "src/test/java/TwiceTest.java",
            "public class TwiceTest extends junit.framework.TestCase { " + method + " }");
  }
}
