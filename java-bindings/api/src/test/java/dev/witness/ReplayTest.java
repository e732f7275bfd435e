package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Writes every mutant into the source, and checks each pair against the switch in the copy. */
class ReplayTest {
  private static final String SOURCE = "main/p/Semantics.java";

  @TempDir Path folder;

  @Test
  void everyPairDoesWhatThePlainMutantDoes() throws Exception {
    Fixture fixture = Fixture.copyOf("semantics", folder);
    fixture.verify("mutators", "ALL", "fullMutationMatrix", true, "threads", 2);
    List<Map<String, String>> pairs = fixture.table("kill-matrix");
    assertThat(pairs)
        .filteredOn(pair -> pair.get("infected").equals("no"))
        .hasSizeGreaterThan(20)
        .allMatch(pair -> pair.get("outcome").equals("pass"));
    Map<String, String> outcomes =
        pairs.stream()
            .collect(
                Collectors.toMap(
                    pair -> pair.get("mutant") + pair.get("test"), pair -> pair.get("outcome")));

    List<Map<String, String>> tests = fixture.table("tests");
    List<Mutant> mutants = fixture.mutants("mutators", "ALL");
    assertThat(mutants)
        .extracting(Mutant::operator)
        .contains("AOR", "LOR", "COR", "ROR", "SOR", "ORU", "LVR", "STD", "EVR");
    for (Mutant mutant : mutants) {
      fixture.write("replay/Semantics.java", fixture.mutated(mutant));
      assertThat(
              Fixture.compile(
                  List.of(folder.resolve("replay/Semantics.java")),
                  folder.resolve("out"),
                  List.of()))
          .as("%s", mutant)
          .isEmpty();
      for (Map<String, String> test : tests) {
        assertThat(outcomes.getOrDefault(mutant.id() + test.get("id"), "pass"))
            .as("%s under %s", test.get("id"), mutant)
            .isEqualTo(runPlain(test.get("method")));
      }
    }

    List<String> full = statuses(fixture);
    fixture.verify("mutators", "ALL", "historyDirectory", "unused");
    assertThat(statuses(fixture)).isEqualTo(full).contains("killed", "survived");
    List<Map<String, String>> executed =
        fixture.table("kill-matrix").stream()
            .filter(pair -> !pair.get("outcome").isEmpty())
            .toList();
    assertThat(executed).noneMatch(pair -> pair.get("infected").equals("no"));
    assertThat(executed)
        .filteredOn(pair -> pair.get("killed").equals("1"))
        .extracting(pair -> pair.get("mutant"))
        .isNotEmpty()
        .doesNotHaveDuplicates();
  }

  private static List<String> statuses(Fixture fixture) throws Exception {
    return fixture.table("mutants").stream().map(row -> row.get("status")).toList();
  }

  private String runPlain(String method) throws Exception {
    URL[] classes = {
      folder.resolve("out").toUri().toURL(), folder.resolve("target/test-classes").toUri().toURL()
    };
    try (URLClassLoader loader = new URLClassLoader(classes)) {
      Class<?> type = loader.loadClass("p.SemanticsTest");
      Object instance = type.getConstructor().newInstance();
      type.getMethod("reset").invoke(instance);
      type.getMethod(method).invoke(instance);
      return "pass";
    } catch (InvocationTargetException e) {
      return e.getCause() instanceof AssertionError ? "fail" : "exception";
    }
  }
}
