package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ResultFilesTest {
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
