package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks that one module's tests kill another module's mutants. In the fixture, {@code core} uses
 * Lombok, {@code prices} has no tests, and {@code checks} has only tests.
 */
class CrossModuleTest {
  @TempDir Path folder;

  @Test
  void mavenCountsKillsFromOtherModules() throws Exception {
    Build build = Build.of("modules", folder);
    build
        .maven("-T2", Build.PLUGIN + ":verify", Build.PLUGIN + ":report", "-Dwitness.mutators=ALL")
        .passed();
    assertJoined(build, "target/witness/");
  }

  @Gradle.Latest
  void gradleCountsKillsFromOtherProjectsAndKnowsWhenAnotherProjectChanged(Gradle gradle)
      throws Exception {
    // With this dependency, core and prices each test the other's code.
    Build build =
        Build.of("modules", folder)
            .withPluginRepository()
            .append("core/build.gradle", "dependencies { testRuntimeOnly project(':prices') }");
    new Build(folder.resolve("checks")).withOwnClassLoader();
    for (String module : List.of("core", "prices", "checks")) {
      build.edit(
          module + "/build.gradle",
          "id 'java-library'",
          "id 'java-library'\n" + Build.GRADLE_PLUGIN);
    }
    String[] verify = {
      "witnessVerify", "--parallel", "--configuration-cache", "-Pwitness.mutators=ALL"
    };
    build.gradle(gradle, verify).passed();
    assertThat(build.gradle(gradle, verify).passed())
        .contains("Reusing configuration cache", ":checks:witnessVerify UP-TO-DATE");

    // A new comment changes the source file but not the class files.
    build.edit("prices/src/main/java/shop/Prices.java", "+ fee;", "+ fee; // in cents");
    assertThat(build.gradle(gradle, verify).passed())
        .contains("Reusing configuration cache")
        .doesNotContain(":checks:witnessVerify UP-TO-DATE");
    build.write("build.gradle", "plugins { " + Build.GRADLE_PLUGIN + " }");
    assertThat(build.gradle(gradle, ":witnessReport").passed()).doesNotContain("Leaving out");
    assertJoined(build, "build/reports/witness/");
  }

  private static void assertJoined(Build build, String reports) throws IOException {
    assertThat(build.read(reports + "summary.json"))
        .contains("\"skippedFiles\": 0,", "\"withdrawn\": 0,");
    assertThat(build.read(reports + "mutants.csv"))
        .contains(
            ",price() / count(),killed,executed,",
            ",first + 'a',killed,executed,",
            ",item.total() - fee,killed,executed,",
            ",price >= other.price(),uncovered,")
        .doesNotContain("ItemBuilder", "hashCode", "@");
    assertThat(build.read("core/" + reports + "mutants.csv"))
        .contains(",first + 'a',uncovered,")
        .doesNotContain("Prices.java");
  }
}
