package dev.witness.order;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class TestOrderTest {
  @Test
  void aClassRanksByItsFirstLine() {
    assertThat(classes(List.of("p.B#x", "p.A#x", "p.B#y"), "p.A", "p.B"))
        .containsExactly("p.B", "p.A");
  }

  @Test
  void anOuterClassRanksByAnythingNestedInIt() {
    assertThat(classes(List.of("p.B$In$Deep#x", "p.A#x", "p.B#y"), "p.A", "p.B", "p.B$In"))
        .containsExactly("p.B", "p.B$In", "p.A");
  }

  @Test
  void aDollarInAMethodsNameMakesNoOuterClass() {
    assertThat(classes(List.of("p.A#x", "p.B#y$z"), "p.B", "p.A", "p.B#y"))
        .containsExactly("p.B#y", "p.A", "p.B");
  }

  @Test
  void aBareLineRanksAClassAndLeavesItsMethods() {
    List<String> lines = List.of("p.B", "", " p.A#x ");
    assertThat(classes(List.of("p.A#x", "B"), "B", "p.A")).containsExactly("p.A", "B");
    assertThat(classes(lines, "p.A", "p.B")).containsExactly("p.B", "p.A");
    assertThat(methods(lines, "p.B", "z", "y")).containsExactly("z", "y");
  }

  @Test
  void unlistedTestsGoFirstInTheirUsualOrder() {
    List<String> lines = List.of("p.A#x");
    assertThat(classes(lines, "p.Z", "p.A", "p.Y")).containsExactly("p.Z", "p.Y", "p.A");
    assertThat(methods(lines, "p.A", "z", "x", "y")).containsExactly("z", "y", "x");
  }

  @Test
  void aStarPlacesTheUnlistedMethods() {
    assertThat(methods(List.of("p.A#x", "p.A#*", "p.A#w"), "p.A", "w", "z", "x", "y"))
        .containsExactly("x", "z", "y", "w");
  }

  @Test
  void aRepeatedLineCountsWhereItFirstStands() {
    assertThat(methods(List.of("p.A#x", "p.A#y", "p.A#x"), "p.A", "y", "x"))
        .containsExactly("x", "y");
  }

  @Test
  void linesThatNameNoClassRankNothing() {
    assertThat(new TestOrder(List.of("#", "#x", " ")).isEmpty()).isTrue();
  }

  private static List<String> classes(List<String> lines, String... usual) {
    return new TestOrder(lines).sortClasses(List.of(usual), name -> name);
  }

  private static List<String> methods(List<String> lines, String className, String... usual) {
    return new TestOrder(lines).sortMethods(className, List.of(usual), name -> name);
  }
}
