package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GradleOrderTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"junit4", "jupiter", "testng"})
  void testsRunInOurOrderAndStopAtTheFirstFailure(String framework) throws Exception {
    Build build =
        Build.of("order/" + framework, folder.resolve("a b"))
            .withGradlePlugin()
            .append("build.gradle", "witness { failFast = true }");
    assertThat(build.gradle("witnessPrioritize").passed()).contains("Predicted mutation score");
    Ordering.takeRun(build);

    Ordering.changeTheCode(build);
    String[] ordered = {"clean", "test", "witnessPrioritize", "--configuration-cache"};
    assertThat(build.gradle(ordered).passed()).doesNotContain("Mutating");
    Ordering.assertFollowed(build, "build/reports/witness");

    build.write("fail.txt", Ordering.FIRST);
    assertThat(build.gradle(ordered).failed())
        .contains("Reusing configuration cache", "run: gradle test");
    assertThat(Ordering.takeRun(build)).containsExactly(Ordering.FIRST);
  }
}
