package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MutantsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"operators", "modern"})
  void eachLineGetsTheMutantsThatItsCommentLists(String name) throws IOException {
    Fixture fixture = Fixture.copyOf(name, folder);
    assertMatchesComments(fixture, fixture.mutants());
  }

  @Test
  void java25IsMutatedOnItsOwnJdk() throws IOException {
    String home = System.getenv().getOrDefault("WITNESS_JDK25", "");
    assumeTrue(!home.isEmpty(), "needs JDK 25");
    Fixture fixture = Fixture.copyOf("newest", folder);
    assertMatchesComments(
        fixture,
        Witness.mutants(
            fixture.project().compilerHome(Path.of(home)), new Options(), fixture::log));
  }

  @ParameterizedTest
  @ValueSource(strings = {"operators", "modern"})
  void everyMutantOfEveryOperatorCompilesAsSource(String name) throws IOException {
    Fixture fixture = Fixture.copyOf(name, folder);
    List<Mutant> mutants = fixture.mutants("mutators", "ALL");
    assertThat(mutants)
        .noneMatch(Mutant::withdrawn)
        .anyMatch(mutant -> mutant.operator().equals("EVR"));
    for (Mutant mutant : mutants) {
      String text = fixture.mutated(mutant);
      fixture.write("replay/" + mutant.file(), text);
      assertThat(
              Fixture.compile(
                  List.of(folder.resolve("replay/" + mutant.file())),
                  folder.resolve("out"),
                  List.of()))
          .as("%s", mutant)
          .isEmpty();
    }
  }

  @Test
  void idsSurviveEditsElsewhere() throws IOException {
    Fixture fixture = Fixture.calculator(folder);
    List<String> before = fixture.mutants().stream().map(Mutant::id).toList();
    fixture
        .edit(
            "main/p/Calculator.java",
            "return a + b;",
            "int more = a * 10;\n return a /* sum */ +\n b;")
        .edit(
            "main/p/Calculator.java",
            "class Calculator {",
            "class Calculator { int first() { return 10; }");
    assertThat(fixture.mutants())
        .extracting(Mutant::id)
        .doesNotHaveDuplicates()
        .containsAll(before)
        .hasSize(before.size() + 8);
  }

  @Test
  void theCopyOfAChainGrowsInProportion() throws IOException {
    long[] sizes = new long[2];
    for (int i = 0; i < 2; i++) {
      int length = 60 << i;
      String left =
          IntStream.range(0, length)
              .mapToObj(n -> "f(a > " + n + ")")
              .collect(Collectors.joining(" && "));
      String right =
          "a != 1 || (a != 2 && (".repeat(length / 2) + "f(true)" + "))".repeat(length / 2);
      Fixture fixture =
          new Fixture(folder)
              .write(
                  "main/C.java",
                  "class C { boolean f(boolean b) { return b; } boolean g(int a) { return f("
                      + left
                      + "); } boolean h(int a) { return "
                      + right
                      + "; } }");
      assertThat(fixture.mutants()).hasSizeGreaterThan(14 * length).noneMatch(Mutant::withdrawn);
      sizes[i] = Files.size(folder.resolve("target/witness-work/sources/0/C.java"));
    }
    assertThat((double) sizes[1] / sizes[0]).isBetween(1.8, 2.1);
  }

  @Test
  void tablesTooLargeToInstrumentAreWithdrawnAndTheirNeighboursStay() throws IOException {
    String table = " = {" + String.join(",", Collections.nCopies(1000, "1")) + "}";
    String tables =
        IntStream.range(0, 6).mapToObj(n -> "t" + n + table).collect(Collectors.joining(","));
    List<Mutant> mutants =
        new Fixture(folder)
            .write(
                "main/C.java",
                "class C { static int n = 2; static int[] " + tables + "; int f() { return 3; } }")
            .mutants();
    assertThat(mutants)
        .hasSize(12004)
        .filteredOn(mutant -> !mutant.withdrawn())
        .extracting(Mutant::after)
        .containsExactly("0", "-2", "0", "-3");
  }

  @Test
  void scopeOptionsChooseClassesMethodsAndOperators() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .write(
                "main/q/Other.java",
                "package q; class Other { int n = 1; class Inner { int m = 2; } }");
    assertThat(fixture.mutants("targetClasses", "q.*", "excludedClasses", "*$Inner"))
        .extracting(Mutant::className)
        .containsOnly("q.Other");
    assertThat(
            fixture.mutants(
                "targetClasses", "p.Calculator", "excludedMethods", List.of("is*", "unused")))
        .extracting(Mutant::method)
        .containsOnly("add");
    assertThat(fixture.mutants("mutators", "oru,ROR"))
        .extracting(Mutant::operator)
        .containsOnly("ORU", "ROR");
  }

  @Test
  void aCommentWithAReasonSilencesItsLine() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit(
                "main/p/Calculator.java",
                "a + b;",
                "a + b; // witness:ignore covered by the type system")
            .edit("main/p/Calculator.java", "-n;", "-n; // witness:ignore");
    assertThat(fixture.mutants()).extracting(Mutant::method).containsOnly("isSmall", "unused");
    assertThat(fixture.console()).contains("Calculator.java:10: witness:ignore gives no reason");
  }

  @Test
  void encodingAndLineEndingsChangeNothing() throws IOException {
    Fixture fixture =
        Fixture.calculator(folder)
            .edit("main/p/Calculator.java", "return a + b;", "/* é */ return a + b;");
    List<String> clean =
        fixture.mutants().stream().map(mutant -> mutant.id() + mutant + mutant.column()).toList();
    String text = fixture.read("main/p/Calculator.java");
    for (String ending : List.of("\r\n", "\r")) {
      Files.writeString(
          folder.resolve("main/p/Calculator.java"),
          text.replace("\n", ending),
          StandardCharsets.ISO_8859_1);
      assertThat(
              Witness.mutants(
                  fixture.project().encoding("ISO-8859-1"), new Options(), fixture::log))
          .extracting(mutant -> mutant.id() + mutant + mutant.column())
          .isEqualTo(clean);
    }
  }

  private static void assertMatchesComments(Fixture fixture, List<Mutant> mutants)
      throws IOException {
    List<String> expected = new ArrayList<>();
    for (Path file : Fixture.files(fixture.folder.resolve("main"))) {
      List<String> lines = Files.readAllLines(file);
      for (int line = 1; line <= lines.size(); line++) {
        String[] parts = lines.get(line - 1).split("//> ");
        for (String after : parts.length > 1 ? parts[1].split(" ~ ") : new String[0]) {
          expected.add(file.getFileName() + ":" + line + " " + after);
        }
      }
    }
    assertThat(mutants)
        .extracting(
            mutant ->
                Path.of(mutant.file()).getFileName()
                    + ":"
                    + mutant.line()
                    + " "
                    + mutant.after().trim())
        .containsExactlyInAnyOrderElementsOf(expected);
    assertThat(mutants).noneMatch(Mutant::withdrawn).extracting(Mutant::id).doesNotHaveDuplicates();
  }
}
