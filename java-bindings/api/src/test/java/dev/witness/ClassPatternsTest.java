package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassPatternsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "**/*Test.java,                 FooTest,              true",
    "**/*Test.java,                 a/b/FooTest,          true",
    "**/Test*.java,                 Testing/Foo,          false",
    "**/*$*,                        a/FooTest$Inner,      true",
    "a.b.FooTest,                   a/b/FooTest,          true",
    "a.b.*,                         a/b/FooTest,          true",
    "a.b.*,                         a/b/c/FooTest,        false",
    "FooTest.*,                     a/FooTest,            false",
    "**/perf/**,                    a/perf/deep/FooTest,  true",
    "/perf/,                        a/perf/deep/FooTest,  true",
    "a\\Foo?est.class,              a/FooTest,            true",
    "**/Foo*.*,                     a/FooTest,            true",
    "%regex[.*(Cat|Dog)Test.*],     a/DogTest,            true",
    "%regex[DogTest.class],         a/DogTest,            false"
  })
  void aPatternNamesAClassItsSourceOrItsFolder(String pattern, String name, boolean matches) {
    assertThat(ClassPatterns.compile(pattern).test(name)).isEqualTo(matches);
  }

  @Test
  void anEntryHoldsSeveralPatternsAndMayNegateThem() throws IOException {
    Described.classes(folder, "b/Two", "a/One", "a/Slow", "a/Old", "c/Other", "a/package-info");
    Project project = tests().testIncludes(List.of("a.*, !Slow", "%regex[b/\\w{1,3}.class]"));
    assertThat(Described.of(project.testExcludes(List.of(" , Old"))).testClasses)
        .containsExactly("a.One", "b.Two");
    assertThat(Described.of(tests().testIncludes(List.of("!a.*"))).testClasses)
        .containsExactly("b.Two", "c.Other");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void linksAreFollowedUnlessTheyLoopOrDangle() throws IOException {
    Described.classes(folder, "a/One");
    Files.createSymbolicLink(folder.resolve("b"), folder.resolve("a"));
    Files.createSymbolicLink(folder.resolve("a/loop"), folder);
    Files.createSymbolicLink(folder.resolve("Gone.class"), folder.resolve("absent"));
    assertThat(Described.of(tests()).testClasses).containsExactly("a.One", "b.One");
  }

  @Test
  void aBrokenPatternStopsOnlyTheGoalsThatRunTests() {
    Project project = tests().testExcludes(List.of("%regex[(]"));
    assertThat(Witness.mutants(project, new Options(), (level, line) -> {})).isEmpty();
    assertThatThrownBy(() -> Witness.predict(project, new Options(), (level, line) -> {}))
        .isInstanceOf(WitnessException.class)
        .hasMessageContainingAll("the test excludes", "Correct it");
  }

  @Test
  void onlyTheSourcesThatTheBuildCompilesAreMutated() throws IOException {
    Fixture fixture = new Fixture(folder);
    for (String name : List.of("p/Kept", "p/Old", "q/Other")) {
      fixture.write(
          "main/" + name + ".java",
          "package %s; class %s { int f(int a) { return -a; } }"
              .formatted((Object[]) name.split("/")));
    }
    Project project = fixture.compiled().sourceFilter(List.of("p/**"), List.of("**/Old.java"));
    assertThat(Witness.mutants(project, Fixture.options(), fixture::log))
        .extracting(Mutant::file)
        .containsOnly("main/p/Kept.java");
  }

  private Project tests() {
    return new Project(folder).testClassDirectories(List.of(folder, folder.resolve("absent")));
  }
}
