package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** javac gets a large project's files in batches. */
class BatchesTest {
  @TempDir Path folder;

  @Test
  void filesInDifferentBatchesGetTheVerdictsThatTheyWouldTogether() throws IOException {
    assertThat(verdicts("apart", 4 << 20))
        .hasSizeGreaterThan(10)
        .isEqualTo(verdicts("together", 0));
    assertThat(folder.resolve("apart/target/witness-work/javac.log")).exists();
  }

  @Test
  void aRunWithoutTestsWritesNothingForTheProbes() throws IOException {
    assertThat(Fixture.calculator(folder).mutants()).isNotEmpty();
    assertThat(folder.resolve("target/witness-work/instrumented.jar")).exists();
    assertThat(folder.resolve("target/witness-work/probed.jar")).doesNotExist();
  }

  private List<String> verdicts(String name, int padding) throws IOException {
    Fixture fixture =
        new Fixture(folder.resolve(name))
            .write(
                "main/p/A.java",
                """
                package p;
                class A {
                  static final int FIXED = 1 + 2;
                  static final int COMPUTED = B.twice(2) + 1;
                }
                class Beside { static int next(int n) { return n + 1; } }
                """
                    + "//"
                    + " ".repeat(padding))
            .write(
                "main/p/B.java",
                """
                package p;
                class B {
                  static int twice(int n) { return n * 2; }
                  static int pick(int n) {
                    switch (n) {
                      case A.FIXED: return Beside.next(A.COMPUTED);
                      default: return 0;
                    }
                  }
                }
                """)
            .write(
                "test/p/BTest.java",
                """
                package p;
                class BTest {
                  @org.junit.jupiter.api.Test void picks() {
                    org.junit.jupiter.api.Assertions.assertEquals(6, B.pick(3));
                  }
                }
                """);
    fixture.verify();
    assertThat(fixture.console()).doesNotContain("Skipped", "Withdrew");
    return fixture.verdicts();
  }
}
