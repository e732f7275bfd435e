package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests that outlast their flow log, and so run on quiet bodies and bare blocks. */
class LongTestsTest {
  private static final String KERNEL =
      """
      package p;
      public class Kernel {
        int[] cells = {1, 2, 3};
        String label = "x";
        long sum(int turns, int late) {
          long sum = 0;
          for (int i = 0; i < turns; i++) {
            sum += i * 3L; // every turn
            sum += i + i / late; // late
          }
          return sum;
        }
        int cell(int at) {
          int twice = at * 2;
          int value = cells[at] + twice; // throws
          return value - 1;
        }
        String part(int at) {
          int next = at + 1;
          return label.repeat(next & 1);
        }
      }
      """;
  private static final String KERNEL_TEST =
      """
      package p;
      import static org.junit.jupiter.api.Assertions.*;
      import org.junit.jupiter.api.Test;
      class KernelTest {
        @Test void early() { assertEquals(19999800000L, new Kernel().sum(100_000, 100_000)); }
        @Test void late() { assertEquals(19999800001L, new Kernel().sum(100_000, 99_999)); }
        @Test void failures() {
          Kernel kernel = new Kernel();
          for (int i = 0; i < 50_000; i++) { kernel.cell(i % 3); kernel.part(i); }
          Throwable bounds = assertThrows(IndexOutOfBoundsException.class, () -> kernel.cell(3));
          assertEquals(15, bounds.getStackTrace()[0].getLineNumber());
          kernel.label = null;
          String message = assertThrows(NullPointerException.class, () -> kernel.part(1)).getMessage();
          assertTrue(message.endsWith("because \\"this.label\\" is null"), message);
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void everyHitIsCountedAndTheLastCanStillInfect() throws IOException {
    Fixture fixture = kernel();
    fixture.predict();
    Map<String, String> pairs = pairs(fixture);
    assertThat(pairs)
        .containsEntry("i + 3L early", "100000 yes")
        .containsEntry("i + 3L late", "100000 yes")
        .containsEntry("i - i / late early", "100000 no")
        .containsEntry("i - i / late late", "100000 yes");
  }

  @Test
  void anExactRunMeetsTheLongTestsAfterTheShortOnes() throws IOException {
    Fixture fixture =
        kernel()
            .edit(
                "test/p/KernelTest.java",
                "@Test void late() { assertEquals(19999800001L, new Kernel().sum(100_000, 99_999)); }",
                "@Test void late() { assertEquals(71999988000001L, new Kernel().sum(6_000_000, 5_999_999)); }");
    fixture.verify();
    assertThat(fixture.verdicts()).contains("9: i - i / late killed executed");
    Map<String, Long> outcomesOfLate =
        fixture.table("kill-matrix").stream()
            .filter(pair -> pair.get("test").endsWith("#late"))
            .collect(Collectors.groupingBy(pair -> pair.get("outcome"), Collectors.counting()));
    assertThat(outcomesOfLate).containsEntry("fail", 1L);
  }

  @Test
  void generatedProgramsShowTheSameInALongTestAsInAShortOne() throws IOException {
    Fixture fixture = Fixture.copyOf("generated", folder);
    Programs programs = new Programs(7);
    for (int n = 0; n < 20; n++) {
      fixture.write("main/p/G" + n + ".java", programs.next("G" + n));
    }
    String calls =
        IntStream.range(0, 20)
            .mapToObj(n -> "new G" + n + "().apply(input)")
            .collect(Collectors.joining(" + "));
    fixture.write(
        "test/p/BothTest.java",
        """
        package p;
        import static org.junit.jupiter.api.Assertions.*;
        import org.junit.jupiter.api.Test;
        class BothTest {
          static String all() {
            String all = "";
            for (int input = 0; input < 6; input++) all += %s;
            return all;
          }
          @Test void once() { all(); }
          @Test void often() {
            String first = all();
            for (int i = 1; i < 300; i++) assertEquals(first, all());
          }
        }
        """
            .formatted(calls));
    fixture.predict("mutators", "ALL", "excludedClasses", "p.Subject");
    Map<String, Map<String, String>> once = new HashMap<>();
    Map<String, Map<String, String>> often = new HashMap<>();
    for (Map<String, String> pair : fixture.table("kill-matrix")) {
      (pair.get("test").endsWith("#once") ? once : often).put(pair.get("mutant"), pair);
    }
    assertThat(often.keySet()).isEqualTo(once.keySet()).hasSizeGreaterThan(500);
    int exact = 0;
    for (String mutant : once.keySet()) {
      assertThat(often.get(mutant).get("infected")).isEqualTo(once.get(mutant).get("infected"));
      long hits = Long.parseLong(often.get(mutant).get("hits"));
      exact += hits == 300 * Long.parseLong(once.get(mutant).get("hits")) ? 1 : 0;
    }
    // An exception inside a bare block, such as a division by zero, leaves its later sites counted.
    assertThat(exact).isGreaterThan(once.size() * 95 / 100);
  }

  private Fixture kernel() throws IOException {
    return new Fixture(folder)
        .write("main/p/Kernel.java", KERNEL)
        .write("test/p/KernelTest.java", KERNEL_TEST);
  }

  /** The hits and the infection of each pair, by the mutant's text and the test's name. */
  private static Map<String, String> pairs(Fixture fixture) throws IOException {
    Map<String, String> texts = new HashMap<>();
    fixture.table("mutants").forEach(row -> texts.put(row.get("id"), row.get("after")));
    Map<String, String> pairs = new HashMap<>();
    for (Map<String, String> pair : fixture.table("kill-matrix")) {
      pairs.put(
          texts.get(pair.get("mutant")) + " " + pair.get("test").replaceAll(".*#", ""),
          pair.get("hits") + " " + pair.get("infected"));
    }
    return pairs;
  }
}
