package dev.witness;

import static dev.witness.Reported.FILE;
import static dev.witness.Reported.PREDICTED;
import static dev.witness.Reported.VERIFIED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pitest.aggregate.AggregationResult;
import org.pitest.aggregate.ReportAggregator;

/** The advice, and the reports as their own readers see them. */
class FormatsTest {
  @TempDir static Path folder;
  private static Fixture fixture;

  @BeforeAll
  static void analyse() throws IOException {
    fixture = Reported.in(folder);
  }

  @Test
  void everyMutantThatIsLeftHasOneFindingWithAdvice() throws IOException {
    List<Map<String, String>> findings = fixture.table("findings");
    assertThat(findings)
        .flatExtracting(row -> List.of(row.get("mutants").split(" ")))
        .containsExactlyInAnyOrderElementsOf(
            fixture.table("mutants").stream()
                .filter(row -> !row.get("status").equals("killed"))
                .map(row -> row.get("id"))
                .toList());
    assertThat(findings)
        .extracting(row -> row.get("line") + " " + row.get("kind") + " " + row.get("advice"))
        .contains(
            "4 missing-input No test has `count == limit` here. Add one, and assert on what `admits`"
                + " returns. Start from `GateTest.admits` (`GateTest.java:5`).",
            "11 not-reached No test runs this code. Add one in which `n < 0`, and assert on the"
                + " result. Start from `GateTest.signs` (`GateTest.java:7`).")
        .anyMatch(
            line ->
                line.startsWith(
                    "7 missing-assertion `GateTest.notes` (`GateTest.java:6`) comes closest, but it"
                        + " lacks an assertion."));
  }

  @ParameterizedTest
  @ValueSource(strings = {PREDICTED, VERIFIED})
  void sarifIsValidAndPointsAtTheSource(String reports) throws IOException {
    try (InputStream schema = getClass().getResourceAsStream("/schema/sarif-schema-2.1.0.json")) {
      assertValid(reports + "witness.sarif", schema);
    }
    JsonNode results = json(reports + "witness.sarif").at("/runs/0/results");
    assertThat(results.findValuesAsText("witnessMutant/v1"))
        .isEqualTo(results.findValuesAsText("primaryLocationLineHash"))
        .hasSize(results.size())
        .doesNotHaveDuplicates();
    assertThat(results)
        .isNotEmpty()
        .allSatisfy(
            result -> {
              String uri = result.at("/locations/0/physicalLocation/artifactLocation/uri").asText();
              assertThat(URI.create(uri).getPath()).isEqualTo(FILE);
              assertThat(result.at("/message/text").asText()).doesNotContain("[a](b)", "){0}");
            });
  }

  @Test
  void fingerprintsOutliveMovedLinesAndPredictionsAreMarked(@TempDir Path repository)
      throws IOException {
    Files.createDirectory(repository.resolve(".git"));
    Fixture moved =
        new Fixture(repository.resolve("module"))
            .write(FILE, "\n\n" + fixture.read(FILE))
            .write("test/p/GateTest.java", fixture.read("test/p/GateTest.java"));
    moved.predict("skipFailingTests", true, "threshold", 1);
    JsonNode results =
        new ObjectMapper().readTree(moved.read(VERIFIED + "witness.sarif")).at("/runs/0/results");
    assertThat(results.findValuesAsText("witnessMutant/v1"))
        .containsAll(json(PREDICTED + "witness.sarif").findValuesAsText("witnessMutant/v1"));
    assertThat(results.findValuesAsText("uri")).allMatch(uri -> uri.startsWith("module/"));
    assertThat(results)
        .filteredOn(result -> result.at("/properties/predicted").asBoolean())
        .isNotEmpty()
        .allMatch(result -> result.get("level").asText().equals("note"))
        .allMatch(result -> result.at("/message/text").asText().startsWith("Predicted: "));
    assertThat(moved.read(VERIFIED + "summary.md"))
        .contains("## Predicted mutation score", "`module/main/p/", "predicted to survive");
  }

  @ParameterizedTest
  @ValueSource(strings = {PREDICTED, VERIFIED})
  void strykersReportIsValid(String reports) throws IOException {
    String path = System.getenv().getOrDefault("WITNESS_STRYKER_SCHEMA", "");
    assumeTrue(!path.isEmpty(), "needs Stryker's schema");
    try (InputStream schema = Files.newInputStream(Path.of(path))) {
      assertValid(reports + "mutations.json", schema);
    }
  }

  @Test
  void strykersReportHasExactRangesAndNamesNoKillerOfAPrediction() throws IOException {
    JsonNode file = json(VERIFIED + "mutations.json").get("files").get(FILE);
    List<String> lines = file.get("source").asText().lines().toList();
    assertThat(file.get("mutants"))
        .extracting(
            mutant ->
                lines
                    .get(mutant.at("/location/start/line").asInt() - 1)
                    .substring(
                        mutant.at("/location/start/column").asInt() - 1,
                        mutant.at("/location/end/column").asInt() - 1))
        .containsExactlyElementsOf(
            fixture.table("mutants").stream().map(row -> row.get("before").trim()).toList());
    assertThat(json(PREDICTED + "mutations.json").get("files").get(FILE).get("mutants"))
        .filteredOn(mutant -> mutant.get("status").asText().equals("Killed"))
        .isNotEmpty()
        .allMatch(mutant -> mutant.get("killedBy").isEmpty())
        .allMatch(mutant -> mutant.get("mutatorName").asText().endsWith("(predicted)"))
        .allMatch(mutant -> mutant.get("statusReason").asText().startsWith("predicted killed"));
  }

  @ParameterizedTest
  @ValueSource(strings = {PREDICTED, VERIFIED})
  void pitsAggregatorCountsWhatTheSummaryDoes(String reports) throws Exception {
    fixture.write("linecoverage.xml", "<coverage/>");
    StringWriter pages = new StringWriter();
    AggregationResult result =
        ReportAggregator.builder()
            .addMutationResultsFile(folder.resolve(reports + "mutations.xml").toFile())
            .addLineCoverageFile(folder.resolve("linecoverage.xml").toFile())
            .addSourceCodeDirectory(folder.resolve("main").toFile())
            .addCompiledCodeDirectory(folder.resolve("target/classes").toFile())
            .resultOutputStrategy(name -> pages)
            .build()
            .aggregateReport();
    JsonNode summary = json(reports + "summary.json");
    assertThat(result.getMutations()).isEqualTo(summary.get("mutants").asLong());
    assertThat(result.getMutations() - result.getMutationsSurvived())
        .isEqualTo(summary.get("killed").asLong());
    assertThat(pages.toString().contains("PREDICTED: ")).isEqualTo(reports.equals(PREDICTED));
  }

  @Test
  void usersTextStaysTextInMarkdownAndOnTheConsole() throws IOException {
    String markdown = fixture.read(VERIFIED + "summary.md");
    assertThat(HtmlRenderer.builder().build().render(Parser.builder().build().parse(markdown)))
        .contains("<h2>Mutation score</h2>", "&lt;/script&gt;&lt;img&gt;]]&gt;``", "[a](b)")
        .doesNotContain("<img", "<a ", "<!--");
    assertThat(fixture.console()).contains("</script>", "\\u001B", "\\u0001😀");
    assertThat(markdown + fixture.console()).doesNotContainPattern("[\\x00-\\x08\\x0B-\\x1F]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "csv", "HTML, html", "json,Xml", "SARIF,markdown"})
  void theChosenFormatsWriteTheFilesThatTheApiNames(String formats, @TempDir Path reports)
      throws IOException {
    Options options = report("outputFormats", formats, "reportsDirectory", reports);
    assertThat(Fixture.files(reports))
        .extracting(file -> file.getFileName().toString())
        .containsExactlyInAnyOrderElementsOf(
            Witness.resultFiles(options).stream()
                .filter(name -> !name.endsWith(".witness-results"))
                .toList());
    assertThat(json(reports.resolve("summary.json").toString()).get("seconds").has("report"))
        .isTrue();
  }

  @Test
  void explainShowsTheMutantsOfALineOrAnIdAndWarnsOfTheRest(@TempDir Path reports)
      throws IOException {
    Map<String, String> last = fixture.table("mutants").stream().reduce((a, b) -> b).orElseThrow();
    String asked = "Gate [1] #2.java:4," + last.get("id") + ",2.java:4";
    report("explain", asked, "reportsDirectory", reports);
    assertThat(fixture.console().split("\nExplaining ")).hasSize(3);
    assertThat(fixture.console())
        .containsSubsequence(
            "Explaining Gate [1] #2.java:4:",
            "count < limit -> count <= limit  (survived)",
            "No test has `count == limit` here",
            "Explaining " + last.get("id"),
            "Killed by p.GateTest#signs",
            "Option explain has '2.java:4', which matches no mutant");
  }

  @Test
  void aPredictionHasItsReasonsInTheTableAndUnderExplain(@TempDir Path reports) throws IOException {
    List<Map<String, String>> reasons = fixture.table("../predicted/explanations");
    assertThat(reasons.stream().map(row -> row.get("mutant")).distinct())
        .isNotEmpty()
        .containsExactlyElementsOf(
            fixture.table("../predicted/mutants").stream()
                .filter(row -> row.get("evidence").equals("predicted"))
                .map(row -> row.get("id"))
                .toList());
    Fixture asked = new Fixture(folder);
    Options options =
        Fixture.options(
            "inputs",
            PREDICTED,
            "reportsDirectory",
            reports,
            "explain",
            reasons.get(0).get("mutant"));
    Witness.report(asked.project(), List.of(), options, asked::log);
    assertThat(asked.console())
        .containsSubsequence("Explaining", "(predicted killed", reasons.get(0).get("reason"));
  }

  private static Options report(Object... namesAndValues) {
    Options options = Fixture.options(namesAndValues).set("inputs", VERIFIED);
    Witness.report(fixture.project(), List.of(), options, fixture::log);
    return options;
  }

  private static JsonNode json(String path) throws IOException {
    return new ObjectMapper().readTree(fixture.read(path));
  }

  private static void assertValid(String path, InputStream schema) throws IOException {
    assertThat(
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
                .getSchema(schema)
                .validate(fixture.read(path), InputFormat.JSON))
        .isEmpty();
  }
}
