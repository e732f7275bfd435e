package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Mutants that only a long test can decide run on a reduced copy, which has no other sites. */
class ReducedCopyTest {
  private static final String SOURCE =
      """
      package p;
      import java.util.Objects;
      public class Scanner {
        private int calls;
        class Inner { int next() { return calls += 1; } }
        static boolean isBreak(int c) { return c == 10 || c == 13; }
        static boolean isOuter(int c, int low) { return c < low || c > 90; }
        static boolean isEmpty(String text) { return text == null || text.isEmpty(); }
        static boolean isOff(boolean unset, Boolean flag) { return unset || flag; }
        static void given(String text) { Objects.requireNonNull(text, "text"); }
        static void refused(String text) { Objects.requireNonNull(text); }
        static int spare(int a, int b) { return a * b + a * 3 - b * 5 + (a - 7) * (b - 9) + a / 11 + b / 13; }
        static int unused(int a, int b) { return a * b + a * 3 - b * 5 + (a - 7) * (b - 9) + a / 11 + b / 13; }
      }
      """;
  private static final String TESTS =
      """
      package p;
      import static org.junit.jupiter.api.Assertions.*;
      import java.nio.file.*;
      import org.junit.jupiter.api.Test;
      class ScannerTest {
        static void busy(String name) throws Exception {
          Files.writeString(Path.of(name), "x", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
          for (int i = 0; i < 60_000_000; i++) {}
        }
        @Test void breaks() throws Exception {
          assertTrue(Scanner.isBreak(10) && Scanner.isBreak(13));
          assertFalse(Scanner.isBreak(9) || Scanner.isBreak(11) || Scanner.isBreak(14));
          busy("breaks");
        }
        @Test void outer() throws Exception { assertTrue(Scanner.isOuter(95, 99)); busy("outer"); }
        @Test void nulls() throws Exception {
          assertTrue(Scanner.isEmpty(null) && Scanner.isOff(true, null));
          busy("nulls");
        }
        @Test void given() throws Exception { Scanner.given("a"); busy("given"); }
        @Test void refused() throws Exception {
          assertThrows(NullPointerException.class, () -> Scanner.refused(null));
          assertEquals(1, new Scanner().new Inner().next());
          busy("refused");
        }
      }
      """;

  private static Fixture fixture;
  private static List<String> verdicts;

  @BeforeAll
  static void verify(@TempDir Path folder) throws IOException {
    fixture =
        new Fixture(folder)
            .write("main/p/Scanner.java", SOURCE)
            .write("test/p/ScannerTest.java", TESTS);
    Project project = fixture.compiled().compilerArguments(List.of("--release", "8"));
    Witness.verify(project, Fixture.options(), fixture::log);
    verdicts = fixture.verdicts();
  }

  @Test
  void aMutantThatAgreesAtEveryHitSharesTheUnmutatedRuns() throws IOException {
    assertThat(verdicts)
        .contains("6: c == 10 != (c == 13) survived executed", "10: ; survived executed");
    // The probed run and the two unmutated ones.
    assertThat(fixture.read("given")).hasSize(3);
  }

  @Test
  void oneThatDiffersIsRun() {
    assertThat(verdicts)
        .contains("7: c < low != c > 90 killed executed", "11: ; killed executed")
        .contains("6: c == 10 killed executed", "6: c == 13 killed executed");
  }

  @Test
  void anOperandThatCanThrowStaysShortCircuited() throws IOException {
    assertThat(fixture.summary().getAsJsonObject("setAsideTests").keySet()).isEmpty();
    assertThat(verdicts)
        .contains("8: text == null != text.isEmpty() killed executed")
        .contains("9: unset != flag killed executed", "9: flag killed executed");
  }
}
