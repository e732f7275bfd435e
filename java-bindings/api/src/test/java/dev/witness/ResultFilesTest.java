package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResultFilesTest {
  @ParameterizedTest
  @ValueSource(strings = {"", "1/2"})
  void aRunWritesExactlyTheFilesThatAreNamed(String shard, @TempDir Path folder)
      throws IOException {
    Fixture.calculator(folder).predict("shard", shard);
    Path reports = folder.resolve("target/witness");
    assertThat(Fixture.files(reports))
        .containsExactlyInAnyOrderElementsOf(
            ResultFiles.all(new Options().set("shard", shard)).stream()
                .map(reports::resolve)
                .toList());
  }

  @Test
  void withoutAChoiceEveryFormatIsNamed() {
    assertThat(ResultFiles.all(new Options()))
        .contains("all.witness-results", "mutants.csv", "index.html", "witness.sarif");
  }

  @Test
  void formatsAndTheShardAreReadAsTheCoreReadsThem() {
    assertThat(
            ResultFiles.all(new Options().set("outputFormats", "html , Xml").set("shard", " 2/8")))
        .containsExactly(
            "summary.json", "shards/2-of-8.witness-results", "index.html", "mutations.xml");
  }
}
