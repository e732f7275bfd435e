package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.runtime.WitnessSwitch;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compares the switch in the copy with plain javac, on random programs. For a longer run, set
 * {@code -Dgenerated.seed} and {@code -Dgenerated.classes}.
 */
class GeneratedProgramsTest {
  private static final long SEED = Long.getLong("generated.seed", 1);
  private static final int CLASSES = Integer.getInteger("generated.classes", 20);
  private static final int INPUTS = 6;
  private static final Options OPTIONS =
      Fixture.options("mutators", "ALL", "excludedClasses", "p.Subject");

  @TempDir Path folder;

  @AfterEach
  void switchOff() {
    WitnessSwitch.activate(-1, 0);
  }

  @Test
  void theCopyBehavesAsTheSourceWithTheSameMutant() throws Exception {
    Fixture fixture = Fixture.copyOf("generated", folder);
    Programs programs = new Programs(SEED);
    for (int n = 0; n < CLASSES; n++) {
      fixture.write("main/p/G" + n + ".java", programs.next("G" + n));
    }
    fixture.compiled();
    Map<String, List<String>> originals = new HashMap<>();
    try (URLClassLoader plain = loader("target/classes")) {
      for (int n = 0; n < CLASSES; n++) {
        originals.put("p.G" + n, behaviour(plain, "p.G" + n));
      }
    }
    Project project = fixture.write("test/p/InputsTest.java", tests(originals)).compiled();
    Witness.predict(project, OPTIONS, fixture::log);
    Map<String, String> infected = new HashMap<>();
    for (Map<String, String> pair : fixture.table("kill-matrix")) {
      infected.put(
          pair.get("mutant") + pair.get("test").replaceAll(".*input", ""), pair.get("infected"));
    }
    List<Mutant> mutants = Witness.mutants(project, OPTIONS, fixture::log);
    assertThat(fixture.console()).doesNotContain("Skipped");
    for (Mutant mutant : mutants) {
      assertThat(mutant.withdrawn())
          .as("withdrawn: %s in%n%s", mutant, fixture.read(mutant.file()))
          .isFalse();
    }
    assertThat(mutants)
        .extracting(Mutant::operator)
        .contains("AOR", "LOR", "COR", "ROR", "SOR", "ORU", "LVR", "STD", "EVR");
    compileAsSource(fixture, mutants);

    List<String> faults = new ArrayList<>();
    int changes = 0;
    try (URLClassLoader copy = loader("target/witness-work/instrumented.jar");
        URLClassLoader plain = loader("target/classes", "replayed")) {
      for (String name : originals.keySet()) {
        assertThat(behaviour(copy, name)).as(name).isEqualTo(originals.get(name));
      }
      for (Mutant mutant : mutants) {
        WitnessSwitch.activate(mutant.site(), mutant.variant());
        List<String> switched = behaviour(copy, mutant.className());
        List<String> written = behaviour(plain, "p." + mutant.id());
        String where = mutant + " in\n" + fixture.read(mutant.file());
        if (!switched.equals(written)) {
          faults.add(
              "The copy gives " + switched + ", and the source " + written + " for " + where);
        }
        for (int input = 0; input < INPUTS; input++) {
          if (!written.get(input).equals(originals.get(mutant.className()).get(input))) {
            changes++;
            if (infected.getOrDefault(mutant.id() + input, "no").equals("no")) {
              faults.add("Input " + input + " is said not to reach or infect " + where);
            }
          }
        }
      }
    }
    assertThat(faults).as("seed %d", SEED).isEmpty();
    assertThat(changes).isGreaterThan(mutants.size());
    assertThat(infected.values()).filteredOn("no"::equals).hasSizeGreaterThan(mutants.size() / 10);
  }

  /** A test for each input, which fails if any class behaves otherwise. */
  private static String tests(Map<String, List<String>> originals) {
    StringBuilder text = new StringBuilder("package p;\nclass InputsTest {\n");
    for (int input = 0; input < INPUTS; input++) {
      text.append("@org.junit.jupiter.api.Test void input" + input + "() {\n");
      for (int n = 0; n < CLASSES; n++) {
        text.append(
            "org.junit.jupiter.api.Assertions.assertEquals(%s, new G%s().apply(%s).hashCode());\n"
                .formatted(originals.get("p.G" + n).get(input).hashCode(), n, input));
      }
      text.append("}\n");
    }
    return text + "}\n";
  }

  /** Each mutant becomes a class named after its id. */
  private void compileAsSource(Fixture fixture, List<Mutant> mutants) throws IOException {
    for (Mutant mutant : mutants) {
      String text = fixture.mutated(mutant);
      fixture.write(
          "replay/" + mutant.id() + ".java",
          Programs.withOpaqueLoops(text).replaceFirst("class G\\d+", "class " + mutant.id()));
    }
    assertThat(
            Fixture.compile(
                Fixture.files(folder.resolve("replay")),
                folder.resolve("replayed"),
                List.of(folder.resolve("target/classes"))))
        .isEmpty();
  }

  private URLClassLoader loader(String... paths) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (String path : paths) {
      urls.add(folder.resolve(path).toUri().toURL());
    }
    return new URLClassLoader(urls.toArray(URL[]::new), getClass().getClassLoader());
  }

  /** The result or exception, the trace and the fields, for each input. */
  private static List<String> behaviour(ClassLoader loader, String name) throws Exception {
    List<String> seen = new ArrayList<>();
    for (int input = 0; input < INPUTS; input++) {
      Object subject = loader.loadClass(name).getConstructor().newInstance();
      seen.add((String) ((IntFunction<?>) subject).apply(input));
    }
    return seen;
  }
}
