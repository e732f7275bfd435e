package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that Gradle's {@code test} task follows the order of {@code witnessPrioritize}. */
class GradleOrderTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "GRADLE9, junit4",
    "GRADLE9, jupiter",
    "GRADLE9, testng",
    "GRADLE8, junit4",
    "GRADLE8, jupiter",
    "GRADLE8, testng"
  })
  void testsRunInOurOrderAndStopAtTheFirstFailure(Gradle gradle, String framework)
      throws Exception {
    Build build =
        Build.of("order/" + framework, folder.resolve("a b"))
            .withGradlePlugin()
            .append("build.gradle", "witness { failFast = true }");
    assertThat(build.gradle(gradle, "witnessPrioritize").passed())
        .contains("Predicted mutation score");
    Ordering.takeRun(build);

    Ordering.changeTheCode(build);
    String[] ordered = {"clean", "test", "witnessPrioritize", "--configuration-cache"};
    assertThat(build.gradle(gradle, ordered).passed()).doesNotContain("Mutating");
    Ordering.assertFollowed(build, "build/reports/witness");

    build.write("fail.txt", Ordering.FIRST);
    assertThat(build.gradle(gradle, ordered).failed())
        .contains("Reusing configuration cache", "run: gradle test");
    assertThat(Ordering.takeRun(build)).containsExactly(Ordering.FIRST);
  }
}
