package dev.witness;

import static java.util.stream.Collectors.joining;

import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Renders results as text for a snapshot: a line for each mutant, pair or finding, and nothing that
 * depends on the clock, the version or the folder.
 */
final class SnapshotText {
  /** A JSON value that is longer than this is spread over several lines. */
  private static final int WIDTH = 160;

  private SnapshotText() {}

  static String mutants(List<Mutant> mutants) {
    return mutants.stream()
        .map(
            it ->
                "%s  %s:%d:%d-%d:%d  %s#%s  %s  %s%s"
                    .formatted(
                        it.id(),
                        it.file(),
                        it.line(),
                        it.column(),
                        it.endLine(),
                        it.endColumn(),
                        it.className(),
                        it.method(),
                        it.operator(),
                        change(it.before(), it.after()),
                        it.withdrawn() ? "  withdrawn" : ""))
        .collect(joining("\n"));
  }

  /** The features' names, and then each mutant's features but for the empty ones. */
  static String features(List<Mutant> mutants) {
    List<String> lines = new ArrayList<>();
    lines.add(mutants.get(0).features().keySet().stream().sorted().collect(joining(" ")));
    for (Mutant it : mutants) {
      lines.add(
          it.features().entrySet().stream()
              .filter(feature -> !feature.getValue().isEmpty())
              .map(feature -> oneLine(feature.toString()))
              .sorted()
              .collect(joining("  ", label(it.id(), it.line(), it.before(), it.after()), "")));
    }
    return String.join("\n", lines);
  }

  /** These columns of a table whose rows belong to mutants, each row after its mutant's change. */
  static String rows(Fixture fixture, String table, String... columns) throws IOException {
    Map<String, String> labels = labels(fixture);
    List<String> lines = new ArrayList<>();
    lines.add("id  line  change  " + String.join("  ", columns));
    for (Map<String, String> row : fixture.table(table)) {
      String cells = Stream.of(columns).map(row::get).collect(joining("  "));
      lines.add((labels.get(row.getOrDefault("mutant", row.get("id"))) + cells).strip());
    }
    return String.join("\n", lines);
  }

  static String explanations(Fixture fixture) throws IOException {
    Map<String, String> labels = labels(fixture);
    Map<String, String> reasons = new LinkedHashMap<>();
    for (Map<String, String> row : fixture.table("explanations")) {
      reasons.merge(row.get("mutant"), row.get("reason"), (first, next) -> first + " | " + next);
    }
    return reasons.entrySet().stream()
        .map(it -> labels.get(it.getKey()) + it.getValue())
        .collect(joining("\n"));
  }

  /** A file of the reports directory. Of the page it gives the data, not the scripts or styles. */
  static String report(Fixture fixture, String name) throws IOException {
    String text = fixture.read("target/witness/" + name);
    return switch (name) {
      case "tests.csv" -> text.replaceAll("(?m),[\\d.]+$", ",<millis>");
      case "summary.json" -> maskSeconds(text);
      case "index.html" -> json(text.replaceFirst("(?s).*?id=\"data\">(.*?)</script>.*", "$1"));
      case "mutations.json", "witness.sarif" -> json(text);
      default -> text;
    };
  }

  static String withoutFolder(String text, Path folder) {
    return text.replace(folder.toString(), "<project>");
  }

  private static String json(String text) {
    String masked =
        maskSeconds(text)
            .replaceAll("\"(millis|time)\":[\\d.]+", "\"$1\":0")
            // The one version that is not WITNESS's own is that of SARIF, which ends its file.
            .replaceAll("\"version\":\"[^\"]+\"(?!}$)", "\"version\":\"<version>\"");
    return spread(JsonParser.parseString(masked), "");
  }

  /** Keeps the names of the stages in {@code seconds}, and sets each time to 0. */
  private static String maskSeconds(String json) {
    return Pattern.compile("\"seconds\": ?\\{[^}]*}")
        .matcher(json)
        .replaceAll(seconds -> seconds.group().replaceAll("\\d[\\d.e-]*", "0"));
  }

  /** Gives each member of a long object a line, and each element of a long array. */
  private static String spread(JsonElement value, String indent) {
    if (value.toString().length() <= WIDTH || value.isJsonPrimitive()) {
      return value.toString();
    }
    String inner = indent + "  ";
    if (value.isJsonObject()) {
      return value.getAsJsonObject().entrySet().stream()
          .map(it -> inner + '"' + it.getKey() + "\": " + spread(it.getValue(), inner))
          .collect(joining(",\n", "{\n", "\n" + indent + "}"));
    }
    List<JsonElement> elements = value.getAsJsonArray().asList();
    return elements.stream()
        .map(it -> inner + (elements.size() == 1 ? spread(it, inner) : it.toString()))
        .collect(joining(",\n", "[\n", "\n" + indent + "]"));
  }

  private static Map<String, String> labels(Fixture fixture) throws IOException {
    Map<String, String> labels = new HashMap<>();
    for (Map<String, String> row : fixture.table("mutants")) {
      String id = row.get("id");
      int line = Integer.parseInt(row.get("line"));
      labels.put(id, label(id, line, row.get("before").strip(), row.get("after").strip()));
    }
    return labels;
  }

  private static String label(String id, int line, String before, String after) {
    return id + "  " + line + "  " + change(before, after) + "  ";
  }

  private static String change(String before, String after) {
    return oneLine("`" + before + "` -> `" + after + "`");
  }

  private static String oneLine(String text) {
    return text.replace("\n", "\\n");
  }
}
