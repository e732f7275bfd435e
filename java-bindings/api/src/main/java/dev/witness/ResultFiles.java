package dev.witness;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Names the files that the core will write, for a build tool that must know them beforehand. */
final class ResultFiles {
  private static final Map<String, List<String>> FILES_OF_FORMAT =
      Map.of(
          "CSV",
              List.of(
                  "mutants.csv",
                  "tests.csv",
                  "kill-matrix.csv",
                  "findings.csv",
                  "explanations.csv"),
          "HTML", List.of("index.html"),
          "JSON", List.of("mutations.json"),
          "XML", List.of("mutations.xml"),
          "SARIF", List.of("witness.sarif"),
          "MARKDOWN", List.of("summary.md"));

  private ResultFiles() {}

  static List<String> all(Options options) {
    List<String> files = new ArrayList<>(List.of("summary.json", stored(options)));
    String chosen = options.get(Option.OUTPUT_FORMATS).toUpperCase(Locale.ROOT);
    List<String> names = List.of(chosen.split("[,\\s]+"));
    boolean all = names.stream().allMatch(String::isEmpty);
    new TreeMap<>(FILES_OF_FORMAT)
        .forEach((format, own) -> files.addAll(all || names.contains(format) ? own : List.of()));
    return files;
  }

  static String stored(Options options) {
    String shard = options.get(Option.SHARD).replaceAll("[^0-9/]", "").replace("/", "-of-");
    return (shard.isEmpty() ? "all" : "shards/" + shard) + ".witness-results";
  }
}
