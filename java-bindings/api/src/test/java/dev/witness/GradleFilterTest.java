package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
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
}
