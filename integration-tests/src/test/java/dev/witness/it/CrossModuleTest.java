package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code core} uses Lombok, {@code prices} has no tests, and {@code checks} has nothing else. */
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

  @Test
  void gradleDoesTooAndKnowsWhenAnotherProjectChanged() throws Exception {
    String repository = Path.of(Build.REPOSITORY).toUri().toString();
    String plugin = "id 'dev.witness' version '" + Build.VERSION + "'";
    Build build = Build.of("modules", folder);
    build
        .write(
            "settings.gradle",
            "pluginManagement { repositories { maven { url = '"
                + repository
                + "' } } }\n"
                + build.read("settings.gradle"))
        // Now each of the two tests the other's code.
        .append("core/build.gradle", "dependencies { testRuntimeOnly project(':prices') }")
        // Another class path makes another class loader.
        .write("checks/extra/marker", "")
        .write(
            "checks/build.gradle",
            "buildscript { dependencies { classpath files('extra') } }\n"
                + build.read("checks/build.gradle"));
    for (String module : List.of("core", "prices", "checks")) {
      build.edit(module + "/build.gradle", "id 'java-library'", "id 'java-library'\n" + plugin);
    }
    String[] verify = {
      "witnessVerify", "--parallel", "--configuration-cache", "-Pwitness.mutators=ALL"
    };
    build.gradle(verify).passed();
    assertThat(build.gradle(verify).passed())
        .contains("Reusing configuration cache", ":checks:witnessVerify UP-TO-DATE");

    // The class files stay the same.
    build.edit("prices/src/main/java/shop/Prices.java", "+ fee;", "+ fee; // in cents");
    assertThat(build.gradle(verify).passed())
        .contains("Reusing configuration cache")
        .doesNotContain(":checks:witnessVerify UP-TO-DATE");
    build.write("build.gradle", "plugins { " + plugin + " }");
    assertThat(build.gradle(":witnessReport").passed()).doesNotContain("Leaving out");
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
