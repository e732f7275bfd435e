package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Types the manual's commands on the example, and compares the output with what the pages show.
 * {@link PackagingTest} follows the README and the page on releasing.
 */
class ManualTest {
  /** What a command prints, by a pattern of the command. The first that matches holds. */
  private static final List<Map.Entry<String, String>> PRINTS =
      List.of(
          Map.entry("--help", "Exit codes"),
          Map.entry("prioritize", "Ordered 5 tests"),
          Map.entry("@order", "7 tests successful"),
          Map.entry("summary.md", "Cart.java"),
          Map.entry("maxSurviving=0", "more than maxSurviving 0"),
          Map.entry("predict", "Predicted mutation score"),
          Map.entry("", "utation score"));

  private static final List<String> PAGES =
      List.of(
          "first-run",
          "findings",
          "pull-request",
          "slow-run",
          "disagreements",
          "options",
          "command-line",
          "ci",
          "pit");

  @TempDir Path folder;

  static Stream<Arguments> scripts() throws IOException {
    List<Arguments> scripts = new ArrayList<>();
    for (String name : PAGES) {
      Manual page =
          new Manual("docs/manual/" + name + ".md")
              .replacing("${{ matrix.shard }}/4", "1/1")
              .replacing("$CI_NODE_INDEX/$CI_NODE_TOTAL", "1/1");
      for (List<String> script : page.scripts()) {
        scripts.add(Arguments.of(name, script, Gradle.GRADLE9, page));
      }
    }
    return scripts.stream();
  }

  @ParameterizedTest(name = "{0}: {1}")
  @MethodSource("scripts")
  void aSnippetDoesWhatItSays(String name, List<String> script, Gradle gradle, Manual page)
      throws Exception {
    Build project = Build.of("example", folder);
    if (!page.declaresGradlePlugin()) {
      project.withGradlePlugin();
    }
    page.pasteInto(page.declaresMavenPlugin() ? project : project.withMavenPlugin(""));
    if (name.equals("ci") || name.equals("pull-request")) {
      // A branch with a weakly tested change, and the place to which shards are downloaded.
      project.committed().shell("git update-ref refs/remotes/origin/main HEAD").passed();
      project.edit("src/main/java/shop/Cart.java", "quantity <= 0", "quantity < 1");
      Files.createSymbolicLink(folder.resolve("shards"), Path.of("target/witness/shards"));
    } else if (name.equals("command-line")) {
      project.withCommandLine();
    }
    for (String command : script) {
      Build.Outcome outcome = Manual.type(command, project, Path.of(Build.REPOSITORY), gradle);
      String expected =
          PRINTS.stream().filter(e -> command.contains(e.getKey())).findFirst().get().getValue();
      // The example's tests are too weak for the manual's gates.
      boolean isGated = command.matches(".*witness\\.(maxSurviving|mutationThreshold).*");
      String output = isGated ? outcome.failed() : outcome.passed();
      assertThat(output).contains(expected);
      if (isGated) {
        assertThat(output).contains("The mutation gate failed");
      }
      page.shownOutput(command).forEach(piece -> assertThat(output).contains(piece));
    }
  }

  @Test
  void theOutputThatAPageShowsIsFound() throws IOException {
    assertThat(new Manual("docs/manual/slow-run.md").shownOutput("mvn witness:verify"))
        .contains("Mutating 2 source files");
  }
}
