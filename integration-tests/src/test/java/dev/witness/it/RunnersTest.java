package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Checks tests that do not behave alone as they do in their class or suite. In the fixture, each
 * sum is checked by one such kind of test.
 */
class RunnersTest {
  @Test
  void everyMutantOfASumIsKilled(@TempDir Path folder) throws Exception {
    Build build = Build.of("runners", folder);
    build.maven(Build.PLUGIN + ":verify", "-Dwitness.mutators=AOR").passed();
    assertThat(build.verdicts("junit/target/witness/"))
        .filteredOn(row -> row.endsWith(",killed,executed"))
        .hasSize(16);
    assertThat(build.verdicts("testng/target/witness/"))
        .filteredOn(row -> row.endsWith(",killed,executed"))
        .hasSize(8);
  }
}
