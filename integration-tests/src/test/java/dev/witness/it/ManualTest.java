package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** {@link PackagingTest} follows the README and the page on releasing. */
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

  @TempDir Path folder;

  static Stream<Arguments> scripts() throws IOException {
    List<Arguments> scripts = new ArrayList<>();
    for (String name : List.of("options", "command-line", "ci", "pit", "limits")) {
      Manual page =
          new Manual("docs/manual/" + name + ".md")
              .replacing("${{ matrix.shard }}/4", "1/1")
              .replacing("$CI_NODE_INDEX/$CI_NODE_TOTAL", "1/1");
      page.scripts().forEach(script -> scripts.add(Arguments.of(name, script, page)));
    }
    return scripts.stream();
  }

  @ParameterizedTest(name = "{0}: {1}")
  @MethodSource("scripts")
  void aSnippetDoesWhatItSays(String name, List<String> script, Manual page) throws Exception {
    Build project = Build.of("example", folder).withGradlePlugin();
    page.pasteInto(page.declaresMavenPlugin() ? project : project.withMavenPlugin(""));
    if (name.equals("ci")) {
      // A branch with a weakly tested change, and the place to which shards are downloaded.
      project.committed().shell("git update-ref refs/remotes/origin/main HEAD").passed();
      project.edit("src/main/java/shop/Cart.java", "quantity <= 0", "quantity < 1");
      Files.createSymbolicLink(folder.resolve("shards"), Path.of("target/witness/shards"));
    } else if (name.equals("command-line")) {
      project.withCommandLine();
    }
    for (String command : script) {
      Build.Outcome outcome = Manual.type(command, project, Path.of(Build.REPOSITORY));
      String expected =
          PRINTS.stream().filter(e -> command.contains(e.getKey())).findFirst().get().getValue();
      // The example's tests are too weak for the gates of the page on CI.
      if (command.matches(".*witness\\.(maxSurviving|mutationThreshold).*")) {
        assertThat(outcome.failed()).contains(expected, "The mutation gate failed");
      } else {
        assertThat(outcome.passed()).contains(expected);
      }
    }
  }

  @Test
  void everyLinkLeadsToAFile() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(Manual.ROOT.resolve("README.md")));
    try (Stream<Path> files = Files.walk(Manual.ROOT.resolve("docs"))) {
      files.filter(file -> file.toString().endsWith(".md")).forEach(pages::add);
    }
    List<Path> targets = new ArrayList<>();
    Pattern link = Pattern.compile("\\]\\(([\\w./-]+)(#[\\w-]+)?\\)");
    for (Path page : pages) {
      for (MatchResult match : link.matcher(Files.readString(page)).results().toList()) {
        targets.add(page.resolveSibling(match.group(1)));
      }
    }
    assertThat(targets.stream().distinct()).hasSizeGreaterThan(10).allMatch(Files::exists);
  }
}
