package dev.witness;

import java.io.IOException;
import java.nio.file.Path;

/**
 * A project whose text would be markup in every format, with its predicted and verified reports.
 */
final class Reported {
  static final String FILE = "main/p/Gate [1] #2.java";
  static final String NAME = "<b>shop</b>";
  static final String PREDICTED = "target/predicted/";
  static final String VERIFIED = "target/witness/";

  /** A string literal with the control characters themselves in it, not their escapes. */
  static final String MARKUP =
      "\"[a](b){0}" + (char) 0x1B + "</script><img>]]>``|<!--" + (char) 1 + "😀\"";

  private static final String SOURCE =
      """
      package p;
      class Gate {
        static boolean admits(int count, int limit) {
          return count < limit; // boundary
        }
        static void note(StringBuilder log, int n) {
          log.append(MARKUP); log.append(-n); // unchecked
        }
        static int sign(int n) {
          if (n < 0) {
            return -1; // unreached
          }
          return 1;
        }
        static int twice(int n) {
          return n * 2;
        }
      }
      """;
  private static final String TEST =
      """
      package p;
      import static org.junit.jupiter.api.Assertions.*;
      import org.junit.jupiter.api.Test;
      class GateTest {
        @Test void admits() { assertTrue(Gate.admits(1, 3)); assertFalse(Gate.admits(4, 3)); }
        @Test void notes() { Gate.note(new StringBuilder(), 3); } // notes
        @Test void signs() { assertEquals(1, Gate.sign(5)); assertEquals(6, Gate.twice(3)); }
        @Test void fails() { fail(MARKUP); }
      }
      """;

  private Reported() {}

  /** Every infected mutant is predicted to be killed, so the reports do not depend on the model. */
  static Fixture in(Path folder) throws IOException {
    Fixture fixture =
        new Fixture(folder)
            .write(FILE, SOURCE.replace("MARKUP", MARKUP))
            .write("test/p/GateTest.java", TEST.replace("MARKUP", MARKUP));
    Project project = fixture.compiled().name(NAME);
    Witness.predict(
        project,
        Fixture.options(
            "skipFailingTests", true, "threshold", 0.0001, "reportsDirectory", PREDICTED),
        fixture::log);
    Witness.verify(
        project,
        Fixture.options("skipFailingTests", true, "fullMutationMatrix", true),
        fixture::log);
    return fixture;
  }
}
