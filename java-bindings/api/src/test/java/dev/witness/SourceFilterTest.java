package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceFilterTest {
  @TempDir Path folder;

  private Project project;

  @BeforeEach
  void writeSources() throws IOException {
    for (String name : List.of("A.java", "old/A.java", "p/old/B.java")) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.createFile(folder.resolve(name));
    }
    project = new Project(folder).sourceRoots(List.of(folder));
  }

  @ParameterizedTest
  @CsvSource({
    "old/**,           old/A.java",
    "old\\,            old/A.java",
    "**/old/*.java,    old/A.java p/old/B.java",
    "A.java,           A.java",
    "**.java,          A.java",
    "**/A.java,        A.java old/A.java",
    "**/A,             ''",
    "p.old.*,          ''",
    "%ant[p/*/?.*],    p/old/B.java",
    "%regex[p.*\\.java], p/old/B.java"
  })
  void aPatternMatchesTheWholePathFromTheRoot(String pattern, String expected) {
    project.sourceFilter(List.of(), List.of(pattern));
    assertThat(String.join(" ", excluded())).isEqualTo(expected);
  }

  @Test
  void aFileIsCompiledIfAnyFilterTakesItFromAnyRoot() {
    project.sourceFilter(List.of("*.java"), List.of());
    assertThat(excluded()).containsExactly("old/A.java", "p/old/B.java");
    project.addSourceFilter(List.of("p/"), List.of());
    assertThat(excluded()).containsExactly("old/A.java");
    project.sourceRoots(List.of(folder, folder.resolve("old")));
    assertThat(excluded()).isEmpty();
  }

  @Test
  void aBrokenPatternIsNamed() {
    project.sourceFilter(List.of("%regex[(]"), List.of());
    assertThatThrownBy(this::excluded).hasMessageContaining("the compiler's includes");
  }

  private List<String> excluded() {
    return Described.of(project).excludedSources.stream()
        .map(file -> folder.relativize(Path.of(file)).toString().replace(File.separatorChar, '/'))
        .toList();
  }
}
