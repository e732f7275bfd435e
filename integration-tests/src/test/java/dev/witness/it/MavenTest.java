package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the goals of the Maven plugin in real builds. */
class MavenTest {
  private static final String SCORE = "Predicted mutation score: ";

  @TempDir Path folder;

  @Test
  void predictsCommonsCliWithItsOwnPom() throws Exception {
    Build build = new Build(folder.resolve("cli"));
    new Build(Path.of("subjects"))
        .run(List.of("bash", "prepare", "commons-cli-1.11.0", build.folder.toString()))
        .passed();
    assertThat(build.maven(Build.PLUGIN + ":predict").passed())
        .contains(SCORE, "Likeliest survivors (", "src/main/java/org/apache/commons/cli/");
    assertThat(build.read("target/witness/summary.json"))
        .contains(
            "\"withdrawn\": 0,",
            "\"skippedFiles\": 0,",
            "\"executedPairs\": 0,",
            "\"failingTests\": []");
    assertThat(build.lines("target/witness/tests.csv")).hasSizeGreaterThan(500);
    assertThat(build.lines("target/witness/mutants.csv")).hasSizeGreaterThan(2000);
    assertThat(build.lines("target/witness/kill-matrix.csv")).hasSizeGreaterThan(50_000);
  }

  @Test
  void aPomEntryGivesTheShortGoalAndSurefiresSettingsReachTheTests() throws Exception {
    Build build =
        Build.of("example", folder.resolve("a (b)"))
            .withMavenPlugin(
                "<configuration><excludedClasses><param>*.Shipping</param></excludedClasses></configuration>")
            .edit(
                "pom.xml",
                "<version>3.5.4</version>",
                """
                <version>3.5.4</version><configuration>
                <argLine>@{undefined} -Done="a b"</argLine><systemPropertyVariables><two>${project.artifactId}</two></systemPropertyVariables>
                <includes><include>**/Cart*.java</include></includes><workingDirectory>src</workingDirectory></configuration>
                """)
            .withAssertions(
                """
                assertEquals("a b shop c true", System.getProperty("one") + " " + System.getProperty("two") + " " + System.getProperty("three") + " " + new java.io.File("main").exists());
                """);
    assertThat(build.maven("witness:predict", "-Dthree=c", "-Dwitness.mutators=AOR,ror").passed())
        .contains(SCORE);
    assertThat(build.read("target/witness/mutants.csv"))
        .contains("shop.Cart,", ",AOR,", ",ROR,")
        .doesNotContain("shop.Shipping", ",LVR,");
    assertThat(build.read("target/witness/tests.csv"))
        .contains("membersPayLess")
        .doesNotContain("ShippingTest");
  }

  @Test
  void aPluginGroupGivesTheShortGoal() throws Exception {
    Path user = Path.of(System.getProperty("user.home"), ".m2", "settings.xml");
    Build build =
        Build.of("example", folder)
            .write(
                "groups.xml",
                "<settings><pluginGroups><pluginGroup>dev.witness</pluginGroup></pluginGroups></settings>");
    // If the user has settings, ours are passed as global ones so that their mirrors stay in force.
    assertThat(
            build
                .maven(Files.exists(user) ? "-gs" : "-s", "groups.xml", "witness:predict")
                .passed())
        .contains(SCORE);
  }

  @Test
  void boundToAPhaseItCompilesNothingTwiceAndHonoursSkipTests() throws Exception {
    Build build =
        Build.of("example", folder)
            .withMavenPlugin(
                "<executions><execution><phase>test</phase><goals><goal>verify</goal></goals></execution></executions>");
    assertThat(build.maven("test", "-DskipTests").passed()).contains("Skipped: tests are skipped.");
    assertThat(build.maven("test", "-Dwitness.mutationThreshold=100").failed())
        .contains("Mutation score: ", "is below mutationThreshold 100")
        .containsOnlyOnce("(default-compile)")
        .doesNotContain("\tat ");
  }

  @Test
  void modulesAreAnalysedOrSkippedOneByOneAndThenJoined() throws Exception {
    String header =
        "<project><modelVersion>4.0.0</modelVersion><groupId>shop</groupId><version>1</version>";
    Build.of("example", folder.resolve("shop"));
    Build.of("order/junit4", folder.resolve("numbers"))
        .edit(
            "pom.xml",
            "<dependencies>",
            "<dependencies><dependency><groupId>shop</groupId><artifactId>shop</artifactId><version>1</version></dependency>")
        .write(
            "src/main/java/fixture/Till.java",
            "package fixture; class Till { int due(shop.Cart cart) { return cart.total(true); } }");
    Build build =
        new Build(folder)
            .write(
                "pom.xml",
                header
                    + "<artifactId>all</artifactId><packaging>pom</packaging><modules><module>shop</module><module>numbers</module><module>empty</module></modules></project>")
            .write("empty/pom.xml", header + "<artifactId>empty</artifactId></project>");
    assertThat(build.maven(Build.PLUGIN + ":predict", Build.PLUGIN + ":report").passed())
        .contains("Skipping empty: it has no Java sources.", "Skipping all: ");
    assertThat(build.read("target/witness/mutants.csv"))
        .contains(
            ",shop/src/main/java/shop/Cart.java,", ",numbers/src/main/java/fixture/Till.java,");
    assertThat(build.maven("clean", Build.PLUGIN + ":prioritize", "-pl", "shop,numbers").passed())
        .contains("by the stored kill matrix")
        .doesNotContain("Compiling");
    assertThat(new Build(folder.resolve("empty")).maven(Build.PLUGIN + ":predict").failed())
        .contains("Nothing to analyse: it has no Java sources. Run WITNESS on");
  }

  @Test
  void badInputGetsOneMessageAndNoStackTrace() throws Exception {
    Build build = Build.of("example", folder);
    assertThat(build.maven(Build.PLUGIN + ":predict", "-Dwitness.threshold=high").failed())
        .contains("Option threshold is 'high'. Use a number")
        .doesNotContain("\tat ");
    assertThat(build.maven(Build.PLUGIN + ":train").failed())
        .contains("The model in use stays")
        .doesNotContain("\tat ");
    build.edit("src/main/java/shop/Cart.java", "subtotal = 0;", "subtotal = nothing;");
    assertThat(build.maven(Build.PLUGIN + ":predict").failed())
        .contains("Cart.java", "Make 'mvn test-compile' pass first")
        .doesNotContain("\tat ");
  }
}
