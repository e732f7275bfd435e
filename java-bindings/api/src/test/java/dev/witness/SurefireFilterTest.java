package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SurefireFilterTest {
  @TempDir Path folder;

  private SurefireFilter filter;

  @BeforeEach
  void writeClasses() throws IOException {
    filter =
        new SurefireFilter(
            Described.classes(folder, "a/OneTest", "a/OneTest$In", "a/b/TwoTest", "a/Slow"));
  }

  @Test
  void methodPatternsNarrowOnlyTheirOwnClasses() {
    Described described =
        select(List.of("One*#add?+sets[*], a.b.*", "!#*Slowly"), List.of("%regex[.*Two.*#x|y]"));
    assertThat(described.testClasses).containsExactly("a.OneTest", "a.OneTest$In", "a.b.TwoTest");
    assertThat(
            Stream.of(
                    "a.OneTest#adds",
                    "a.OneTest#sets",
                    "a.OneTest#other",
                    "a.OneTest$In#adds",
                    "a.b.TwoTest#other",
                    "a.b.TwoTest#addsSlowly",
                    "a.b.TwoTest#y")
                .filter(described::admits))
        .containsExactly(
            "a.OneTest#adds", "a.OneTest#sets", "a.OneTest$In#adds", "a.b.TwoTest#other");
  }

  @ParameterizedTest
  @CsvSource({
    "a.b.TwoTest#x,       a.b.TwoTest#x",
    "a/b/TwoTest.java#x,  a.b.TwoTest#x",
    "b.*#x,               a.b.TwoTest#x",
    "a/b/#x,              a.b.TwoTest#x",
    "a/b/TwoTest.*#x,     a.b.TwoTest#x",
    "a.b.*#x,             a.b.TwoTest#x",
    "%regex[#x],          a.OneTest#x a.b.TwoTest#x"
  })
  void aClassIsNamedByItsPackageItsPathOrNotAtAll(String pattern, String expected) {
    Described described = select(List.of(pattern), List.of());
    assertThat(Stream.of("a.OneTest#x", "a.b.TwoTest#x", "a.b.TwoTest#y").filter(described::admits))
        .containsExactly(expected.split(" "));
    assertThat(described.testClasses).contains("a.b.TwoTest");
  }

  @Test
  void emptyPatternsChooseNothingAndClassesAloneNeedNoNames() {
    Described described = select(List.of("One*, ,!"), List.of(""));
    assertThat(described.testClasses).containsExactly("a.OneTest", "a.OneTest$In");
    assertThat(described.includedTestNames).isEmpty();
  }

  @Test
  void aRegularExpressionIsJavasAndABrokenOneIsNamed() {
    assertThat(select(List.of("%regex[(?!.*Two).*Test.*]"), List.of()).testClasses)
        .containsExactly("a.OneTest", "a.OneTest$In");
    assertThatThrownBy(() -> select(List.of("%regex[(One]"), List.of()))
        .isInstanceOf(WitnessException.class)
        .hasMessageContainingAll("%regex[(One]", "Correct it in the POM");
  }

  @Test
  void categoryExpressionsBecomeTagExpressions() {
    assertThat(filter.tagExpression("x.Fast.class and NOT (Slow, x.Order) || !x.Android"))
        .isEqualTo("(x.Fast) & ! ( (Slow | a.Slow) | (x.Order) ) | ! (x.Android)");
  }

  @Test
  void aNegatedMethodAlsoHoldsNestedClassesAgainstThePatterns() {
    Described described = select(List.of("OneTest, ! OneTest#x"), List.of());
    assertThat(Stream.of("a.OneTest#x", "a.OneTest#y", "a.OneTest$In#y").filter(described::admits))
        .containsExactly("a.OneTest#y");
    assertThat(select(List.of("!One*"), List.of()).testClasses)
        .containsExactly("a.Slow", "a.b.TwoTest");
  }

  @Test
  void scannedDependenciesAddTheirTests() throws IOException {
    Path jar = Described.jar(folder.resolve("kit.jar"), Map.of("k/KitTest.class", new byte[0]));
    assertThat(filter.matchesAny(List.of("Kit*"), List.of())).isFalse();
    filter = new SurefireFilter(folder, List.of(jar));
    assertThat(filter.matchesAny(List.of("Kit*"), List.of())).isTrue();
    assertThat(select(List.of("*Test"), List.of("One*")).testClasses)
        .containsExactly("a.b.TwoTest", "k.KitTest");
  }

  private Described select(List<String> includes, List<String> excludes) {
    Project project = new Project(folder).testClassDirectories(List.of(folder));
    filter.select(project, includes, excludes);
    return Described.of(project);
  }
}
