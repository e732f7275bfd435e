package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The tests here run the same code and make as many assertions. Only by following values can the
 * prediction tell which of them notices a mutant.
 */
class TravelTest {
  private static final String MAIN = "main/p/Ledger.java";

  private static Fixture fixture;
  private static List<Map<String, String>> mutants;
  private static List<Map<String, String>> pairs;
  private static List<Map<String, String>> explanations;

  @BeforeAll
  static void predict(@TempDir Path folder) throws IOException {
    fixture = Fixture.copyOf("travel", folder);
    fixture.predict();
    mutants = fixture.table("mutants");
    pairs = fixture.table("kill-matrix");
    explanations = fixture.table("explanations");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      textBlock =
          """
          field       # total - amount # first  # second
          list        # ;              # second # first
          branch      # false          # third  # first
          initialiser # 0              # fourth # first
          lambda      # amount / 3     # fifth  # first
          caught      # ;              # sixth  # first
          """)
  void theTestThatChecksTheValueIsTheLikelierKiller(
      String comment, String after, String checks, String ignores) throws IOException {
    String id = id(comment, after);
    assertThat(probability(id, checks)).isGreaterThan(2 * probability(id, ignores));
    assertThat(probability(id, ignores)).isLessThan(0.3);
  }

  @Test
  void aValueThatNoTestChecksIsAPredictedSurvivorWithItsReasons() throws IOException {
    String id = id("unread", ";");
    assertThat(mutants)
        .filteredOn(row -> row.get("id").equals(id))
        .extracting(row -> row.get("status") + " " + row.get("evidence"))
        .containsExactly("survived predicted");
    assertThat(explanations.stream().filter(row -> row.containsValue(id)).toList().toString())
        .contains("Likeliest killer: p.LedgerTest#", "Against a kill: the change does not reach");
  }

  @Test
  void theEstimateLiesInItsIntervalAndInsideWhatIsProven() throws IOException {
    var summary = fixture.summary();
    var estimate = summary.getAsJsonObject("estimate");
    assertThat(
            List.of(
                summary.get("scoreLow").getAsDouble(),
                estimate.get("low").getAsDouble(),
                estimate.get("score").getAsDouble(),
                estimate.get("high").getAsDouble(),
                summary.get("scoreHigh").getAsDouble()))
        .isSorted();
    assertThat(estimate.get("low").getAsDouble()).isLessThan(estimate.get("high").getAsDouble());
  }

  private static String id(String comment, String after) throws IOException {
    String line = String.valueOf(fixture.line(MAIN, comment));
    return mutants.stream()
        .filter(row -> row.get("line").equals(line) && row.get("after").equals(after))
        .findFirst()
        .orElseThrow()
        .get("id");
  }

  private static double probability(String id, String test) {
    return pairs.stream()
        .filter(row -> row.get("mutant").equals(id) && row.get("test").endsWith("#" + test))
        .mapToDouble(row -> Double.parseDouble(row.get("probability")))
        .findFirst()
        .orElseThrow();
  }
}
