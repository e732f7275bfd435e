package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One source, spelled in the ways that javac takes for the same. */
class SpellingTest {
  private static final String SOURCE = "main/p/Spelling.java";

  /** What lies between the quotes of a literal, an escape, or else any one character. */
  private static final Pattern PIECE =
      Pattern.compile("(\"\"\"|\"|')((?:\\\\.|.)*?)\\1|(\\\\u0041|\n)|.", Pattern.DOTALL);

  @TempDir Path folder;

  @Test
  void everySpellingGivesTheSameMutants() throws IOException {
    Fixture fixture = Fixture.copyOf("spelling", folder);
    String clean = fixture.read(SOURCE);
    List<String> expected = described(mutants(fixture));
    assertThat(expected).hasSizeGreaterThan(50).anyMatch(line -> line.contains("Spelling$Maß"));

    Random random = new Random(1);
    Map<String, String> spellings =
        Map.of(
            "tabs, CRLF and Ctrl-Z", clean.replace("  ", "\t").replace("\n", "\r\n") + "\u001a",
            "CR, and a line end after Ctrl-Z", clean.replace("\n", "\r") + "\u001a\r\n",
            "code after an escaped line end", clean.replace("/* a comment */", "// so \\u000a"),
            "escapes for everything", escaped(clean, () -> true),
            "escapes for a half", escaped(clean, random::nextBoolean));
    for (Map.Entry<String, String> spelling : spellings.entrySet()) {
      List<Mutant> mutants = mutants(fixture.write(SOURCE, spelling.getValue()));
      assertThat(described(mutants)).as(spelling.getKey()).containsExactlyElementsOf(expected);
    }
  }

  @Test
  void aFileMayHaveAnyName() throws IOException {
    assumeTrue("UTF-8".equals(System.getProperty("sun.jnu.encoding")), "needs a UTF-8 locale");
    Fixture fixture =
        new Fixture(folder)
            .write("main/maß/計算.java", "package maß;\npublic class 計算 { int 倍() { return 2; } }");
    assertThat(fixture.mutants())
        .extracting(mutant -> mutant.className() + "#" + mutant.method() + " " + mutant)
        .containsExactly(
            "maß.計算#倍 main/maß/計算.java:2 LVR 2 -> 0", "maß.計算#倍 main/maß/計算.java:2 LVR 2 -> -2");
  }

  private static List<Mutant> mutants(Fixture fixture) {
    List<Mutant> mutants =
        Witness.mutants(fixture.project(), Fixture.options("mutators", "ALL"), fixture::log);
    assertThat(mutants).noneMatch(Mutant::withdrawn);
    return mutants;
  }

  private static List<String> described(List<Mutant> mutants) {
    return mutants.stream()
        .map(
            mutant ->
                List.of(
                        mutant.id(),
                        mutant.line() + "-" + mutant.endLine(),
                        mutant.className() + "#" + mutant.method(),
                        unescaped(mutant.before() + " -> " + mutant.after()),
                        mutant.features())
                    .toString())
        .toList();
  }

  /** Leaves the line ends and the insides of literals as they are. */
  private static String escaped(String source, BooleanSupplier chosen) {
    return PIECE
        .matcher(source)
        .replaceAll(
            piece -> {
              String text = piece.group();
              if (piece.group(1) != null) {
                String quotes = escapes(piece.group(1), chosen);
                text = quotes + piece.group(2) + quotes;
              } else if (piece.group(3) == null) {
                text = escapes(text, chosen);
              }
              return Matcher.quoteReplacement(text);
            });
  }

  private static String escapes(String text, BooleanSupplier chosen) {
    return chosen.getAsBoolean()
        ? text.chars().mapToObj(unit -> "\\uu%04x".formatted(unit)).collect(Collectors.joining())
        : text;
  }

  private static String unescaped(String code) {
    return Pattern.compile("\\\\uu(\\p{XDigit}{4})")
        .matcher(code)
        .replaceAll(
            escape -> Matcher.quoteReplacement("" + (char) Integer.parseInt(escape.group(1), 16)));
  }
}
