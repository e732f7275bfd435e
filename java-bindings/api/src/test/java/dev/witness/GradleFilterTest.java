package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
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
    List<String> regexes = GradleFilter.testNames(words(script), words(typed));
    assertThat(
            Stream.of("a.One#adds", "a.One#sums", "a.Two#adds", "a.Three#adds")
                .filter(test -> regexes.stream().anyMatch(test::matches)))
        .containsExactlyElementsOf(words(expected));
  }

  @Test
  void candidateFilesBecomeBinaryNames() {
    assertThat(GradleFilter.testClasses(List.of("a/B$C.class", "module-info.class", "a/b.txt")))
        .containsExactly("a.B$C");
  }

  private static List<String> words(String text) {
    return text.isEmpty() ? List.of() : List.of(text.split(" "));
  }
}
