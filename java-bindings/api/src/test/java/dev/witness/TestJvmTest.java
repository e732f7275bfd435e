package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests that look at, or meddle with, the JVM that runs them, all in one run. */
class TestJvmTest {
  private static final String SOURCE = "main/p/Habitat.java";
  private static Fixture fixture;

  @BeforeAll
  static void verify(@TempDir Path folder) throws IOException {
    fixture = Fixture.copyOf("habitat", folder.resolve("a=b (c)"));
    Project project = fixture.compiled().compilerArguments(List.of("--release", "8"));
    String classes = fixture.folder.resolve("target/classes").toString();
    String source = fixture.folder.resolve(SOURCE).toString();
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "--release", "8", "-d", classes, source))
        .isZero();
    List<Path> classpath =
        new ArrayList<>(List.of(Path.of("target/test-classes"), Path.of("target/classes")));
    classpath.addAll(Fixture.JUNIT);
    for (int i = 0; i < 700; i++) {
      classpath.add(Path.of("absent \"" + "x".repeat(200) + i));
    }
    Witness.verify(project.testClasspath(classpath), Fixture.options(), fixture::log);
  }

  @Test
  void everyTestPassesAsInTheBuild() throws IOException {
    assertThat(fixture.table("tests")).hasSize(14);
    assertThat(fixture.summary().getAsJsonObject("setAsideTests").keySet()).isEmpty();
    assertThat(fixture.console()).contains("passed in a JVM of its own:\n  p.LonerTest");
  }

  @ParameterizedTest
  @CsvSource({
    "thread, runsOnAPool",
    "loader, loadsTheClassAgain",
    "located, findsItsClassFolder",
    "output, floodsAndClosesItsOutput",
    "alone, needsAnUntouchedJvm",
    "cached, readsWhatAnotherBuilt",
    "factory, comesFromAFactory",
    "sets, hasManySets"
  })
  void isKilledByTheRightTest(String comment, String test) throws IOException {
    String line = String.valueOf(fixture.line(SOURCE, comment));
    Map<String, String> mutant =
        fixture.table("mutants").stream()
            .filter(row -> row.get("line").equals(line) && row.get("after").trim().equals("0"))
            .findFirst()
            .orElseThrow();
    assertThat(fixture.table("kill-matrix"))
        .filteredOn(pair -> pair.get("mutant").equals(mutant.get("id")))
        .filteredOn(pair -> pair.get("outcome").equals("fail"))
        .extracting(pair -> pair.get("test").split("#")[1])
        .containsExactly(test);
  }

  @Test
  void parameterSetsStopAtTheFirstKill() throws IOException {
    assertThat(fixture.read("sets.txt")).contains("1=7 2=7 3=7", "1=0").doesNotContain("2=0");
  }

  @Test
  void aProcessThatATestLeftIsEnded() throws IOException {
    assertThat(fixture.read("child.txt").lines())
        .isNotEmpty()
        .allMatch(
            pid ->
                ProcessHandle.of(Long.parseLong(pid))
                    .flatMap(process -> process.info().command())
                    .isEmpty());
  }
}
