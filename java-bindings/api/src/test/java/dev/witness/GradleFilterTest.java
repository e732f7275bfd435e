package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GradleFilterTest {
  @ParameterizedTest
  @CsvSource({
    "a.OneTest,    a.OneTest#adds a.OneTest$In#adds",
    "OneTest.adds, a.OneTest#adds b.a.OneTest#adds",
    "OneTest$In,   a.OneTest$In#adds",
    "*Two*,        a.OneTestTwo#sums",
    "a.*.sums,     a.OneTestTwo#sums"
  })
  void aPatternNamesAClassOrAMethod(String pattern, String expected) {
    String regex = GradleFilter.testNames(List.of(pattern)).get(0);
    assertThat(
            Stream.of(
                    "a.OneTest#adds", "a.OneTest$In#adds", "a.OneTestTwo#sums", "b.a.OneTest#adds")
                .filter(test -> test.matches(regex)))
        .containsExactly(expected.split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "One Two, *.adds,    a.One#adds a.Two#adds",
    "One Two, One Three, a.One#adds a.One#sums",
    "Two,     '',        a.Two#adds",
    "'',      Three,     a.Three#adds"
  })
  void aTestMustMatchBothTheScriptAndTheCommandLine(String script, String typed, String expected) {
    List<String> regexes = new GradleFilter(Map.of()).names(words(script), words(typed));
    assertThat(
            Stream.of("a.One#adds", "a.One#sums", "a.Two#adds", "a.Three#adds")
                .filter(test -> regexes.stream().anyMatch(test::matches)))
        .containsExactlyElementsOf(words(expected));
  }

  @ParameterizedTest
  @CsvSource({
    "Outer,        Outer Outer$Inner,                               Outer",
    "Outer$Apart,  Outer$Apart Outer$Apart$Deep,                    Outer Outer$Apart",
    "Outer.adds,   Outer,                                           Outer",
    "Outer*,       Outer Outer$Inner Outer$Apart Outer$Apart$Deep,  Outer Outer$Apart Outer$Apart$Deep Outer$Inner",
    "Other,        '',                                              ''"
  })
  void aStaticNestedClassIsNoPartOfItsOuterClass(String pattern, String tests, String classes)
      throws Exception {
    List<String> names = words("Outer Outer$Inner Outer$Apart Outer$Apart$Deep");
    Map<Path, String> candidates = new HashMap<>(Map.of(Path.of("none"), "module-info.class"));
    for (String name : names) {
      String file = "GradleFilterTest$" + name + ".class";
      candidates.put(Path.of(getClass().getResource(file).toURI()), "a/" + name + ".class");
    }
    GradleFilter filter = new GradleFilter(candidates);
    String regex = filter.names(List.of(pattern)).get(0);
    assertThat(names.stream().filter(name -> ("a." + name + "#adds").matches(regex)))
        .containsExactlyElementsOf(words(tests));
    assertThat(filter.testClasses(List.of(), List.of(pattern)))
        .containsExactlyElementsOf(words(classes).stream().map("a."::concat).toList());
  }

  static class Outer {
    class Inner {}

    static class Apart {
      class Deep {}
    }
  }

  private static List<String> words(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split(" "));
  }
}
