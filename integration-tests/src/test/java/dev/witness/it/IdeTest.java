package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The VS Code tasks of the manual, against the output of real builds. */
class IdeTest {
  private static final String BOUNDARY = "cents == 0";

  @TempDir Path folder;

  @Test
  void mavensFindingsAreProblemsWithALineAndAColumn() throws Exception {
    JsonObject task = task(0);
    Build build = Build.of("example", folder).withMavenPlugin("");
    Problem problem = boundaryProblem(task, build.maven(arguments(task)).passed());
    assertThat(problem.code().substring(problem.column() - 1)).startsWith(BOUNDARY);
  }

  @Gradle.Latest
  void gradlesFindingsHaveTheCaretThatIntellijNeeds(Gradle gradle) throws Exception {
    JsonObject task = task(1);
    Build build = Build.of("example", folder).withGradlePlugin();
    Problem problem = boundaryProblem(task, build.gradle(gradle, arguments(task)).passed());
    assertThat(problem.following())
        .startsWith(problem.code(), " ".repeat(problem.code().indexOf(BOUNDARY)) + "^");
  }

  private static JsonObject task(int number) throws IOException {
    String json = Files.readString(Path.of("../docs/manual/ide.md")).split("```(json)?")[1];
    return JsonParser.parseString(json)
        .getAsJsonObject()
        .getAsJsonArray("tasks")
        .get(number)
        .getAsJsonObject();
  }

  private static String[] arguments(JsonObject task) {
    return task.get("command").getAsString().split(" ", 2)[1].split(" ");
  }

  /** Checks that the task's matcher finds every finding, and gives the one about the boundary. */
  private static Problem boundaryProblem(JsonObject task, String output) throws IOException {
    JsonObject pattern = task.getAsJsonObject("problemMatcher").getAsJsonObject("pattern");
    List<String> lines = output.lines().toList();
    List<Problem> problems = new ArrayList<>();
    for (int at = 0; at < lines.size(); at++) {
      Matcher match = Pattern.compile(pattern.get("regexp").getAsString()).matcher(lines.get(at));
      assertThat(match.matches()).as(lines.get(at)).isEqualTo(lines.get(at).contains("[witness]"));
      if (match.matches()) {
        Path file = Path.of(match.group(pattern.get("file").getAsInt()));
        assertThat(file).isAbsolute();
        problems.add(
            new Problem(
                Files.readAllLines(file).get(number(match, pattern, "line") - 1),
                pattern.has("column") ? number(match, pattern, "column") : 1,
                match.group(pattern.get("message").getAsInt()),
                lines.subList(at + 1, lines.size())));
      }
    }
    problems.removeIf(
        problem -> !problem.message().startsWith(BOUNDARY + " -> false (never infected"));
    assertThat(problems).as(output).hasSize(1);
    return problems.get(0);
  }

  private static int number(Matcher match, JsonObject pattern, String name) {
    return Integer.parseInt(match.group(pattern.get(name).getAsInt()));
  }

  /** A finding as the matcher reads it: the line of code that it names, and the output after it. */
  private record Problem(String code, int column, String message, List<String> following) {}
}
