package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the example of each operator in the manual's table, which is written from the registry. */
class OperatorExamplesTest {
  private static final Pattern ROW =
      Pattern.compile("\\| `([A-Z_]+)` \\| .*? \\| `(.*?)` to `(.*?)` \\| .*");
  private static final String SOURCE = "main/p/Example.java";
  private static final String EXAMPLE =
      """
      package p;
      import java.util.*;
      class Example {
        static void run(int a, int b, boolean p, boolean q, String s, List<String> list) {
          %s
        }
      }
      """;
  private static final String TEST =
      """
      package p;
      class ExampleTest {
        @org.junit.jupiter.api.Test void runs() {
          Example.run(7, 3, true, false, " text ", new java.util.ArrayList<>(java.util.List.of("b", "a")));
        }
      }
      """;

  @TempDir Path folder;

  static Stream<Arguments> examples() throws IOException {
    List<String> rows = Files.readAllLines(Path.of("../../docs/manual/operators.md"));
    return rows.stream()
        .flatMap(row -> ROW.matcher(row).results())
        .map(
            row ->
                Arguments.of(
                    row.group(1), code(row.group(2)), List.of(code(row.group(3)).split("`, `"))));
  }

  private static String code(String cell) {
    return cell.replace("\\|", "|");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("examples")
  void theExampleGetsItsMutantsAndEachCompilesAndRuns(
      String operator, String example, List<String> expected) throws IOException {
    Fixture fixture =
        new Fixture(folder)
            .write(SOURCE, EXAMPLE.formatted(example))
            .write("test/p/ExampleTest.java", TEST);
    List<Mutant> mutants = fixture.mutants("mutators", operator);
    assertThat(mutants)
        .noneMatch(Mutant::withdrawn)
        .extracting(mutant -> mutant.after().trim())
        .containsExactlyInAnyOrderElementsOf(expected);
    for (Mutant mutant : mutants) {
      fixture.write("replay/" + SOURCE, fixture.mutated(mutant));
      List<Path> source = List.of(folder.resolve("replay/" + SOURCE));
      assertThat(Fixture.compile(source, folder.resolve("out"), List.of()))
          .as("%s", mutant)
          .isEmpty();
    }

    fixture.verify("mutators", operator, "fullMutationMatrix", true);
    assertThat(fixture.table("mutants"))
        .extracting(row -> row.get("evidence"))
        .hasSameSizeAs(expected)
        .containsOnly("executed");
  }
}
