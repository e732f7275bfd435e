package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/**
 * Compares all that WITNESS gives for the fixtures with the files in {@code src/test/snapshots}, so
 * that every change to a result shows in a diff. The snapshots say what the code does, and other
 * tests say whether that is right.
 *
 * <p>{@code -Dsnapshots.update=true} rewrites them. {@code -Dsnapshots.threads=4} checks that they
 * do not depend on the number of threads.
 */
class SnapshotTest {
  /** A case is named for its fixture and for the value of the {@code mutators} option. */
  static final List<String> MUTANTS =
      List.of(
          "example-DEFAULTS",
          "features-ALL",
          "modern-ALL",
          "operators-ALL",
          "operators-DEFAULTS",
          "operators-LVR",
          "semantics-ALL",
          "spelling-ALL",
          "stock-ALL",
          "travel-DEFAULTS");

  /** A comparison's site carries the mutants of its literal, so LVR alone is a case of its own. */
  static final List<String> RUNS =
      List.of("example-LVR", "semantics-ALL", "stock-ALL", "travel-DEFAULTS");

  static final List<String> REPORTS = List.of("example-DEFAULTS");

  /** A stage logs how far it is only if it is slow. */
  private static final String PROGRESS = "  \\d+ of \\d+ .*";

  @TempDir Path temporary;

  private Fixture fixture;
  private Options options;

  @ParameterizedTest
  @FieldSource("MUTANTS")
  void mutants(String name) throws IOException {
    List<Mutant> mutants = Witness.mutants(prepare(name), options, fixture::log);
    Snapshots snapshots =
        new Snapshots()
            .add("mutants.txt", SnapshotText.mutants(mutants))
            .add("features.txt", SnapshotText.features(mutants));
    for (Path source : Fixture.files(fixture.folder.resolve("target/witness-work/sources"))) {
      snapshots.add("instrumented/" + source.getFileName() + ".txt", Files.readString(source));
    }
    snapshots.check("mutants/" + name);
  }

  /** The features of the probed run show here, through the probabilities and their reasons. */
  @ParameterizedTest
  @FieldSource("RUNS")
  @EnabledOnJre(value = JRE.JAVA_17, disabledReason = Snapshots.NEEDS_JDK_17)
  void runs(String name) throws IOException {
    Project project = prepare(name);
    Snapshots snapshots = new Snapshots();

    Witness.predict(project, options, fixture::log);
    snapshots
        .add("predicted-mutants.txt", rows("mutants", "status", "evidence", "killProbability"))
        .add(
            "predicted-pairs.txt",
            rows("kill-matrix", "test", "hits", "infected", "probability", "killed"))
        .add("predicted-findings.csv", report("findings.csv"))
        .add("explanations.txt", SnapshotText.explanations(fixture));
    addOrders(snapshots, project);

    // Which pairs an exact run executes depends on the tests' times, so only its verdicts are kept.
    Witness.verify(project, options, fixture::log);
    snapshots
        .add("exact-mutants.txt", rows("mutants", "status", "evidence"))
        .add("exact-findings.csv", report("findings.csv"));

    options.set("fullMutationMatrix", true).set("historyDirectory", "empty-history");
    Witness.verify(project, options, fixture::log);
    snapshots.add("full-matrix.txt", rows("kill-matrix", "test", "outcome")).check("runs/" + name);
  }

  @ParameterizedTest
  @FieldSource("REPORTS")
  @EnabledOnJre(value = JRE.JAVA_17, disabledReason = Snapshots.NEEDS_JDK_17)
  void reports(String name) throws IOException {
    Project project = prepare(name);
    Snapshots snapshots = new Snapshots();

    options.set("explain", "Cart.java:23");
    snapshots.add("predict/console.txt", console(log -> Witness.predict(project, options, log)));
    addReports(snapshots, "predict/");
    addOrders(snapshots, project);

    options.set("fullMutationMatrix", true);
    snapshots.add("verify/console.txt", console(log -> Witness.verify(project, options, log)));
    addReports(snapshots, "verify/");

    List<Path> results = List.of(fixture.folder.resolve("target/witness"));
    for (BuildTool tool : BuildTool.values()) {
      project.buildTool(tool).reportsDirectory(Path.of("target/joined"));
      snapshots.add(
          "report/console-" + tool.name().toLowerCase(Locale.ROOT) + ".txt",
          console(log -> Witness.report(project, results, Fixture.options(), log)));
    }
    snapshots.check("reports/" + name);
  }

  @Test
  void everySnapshotBelongsToACase() throws IOException {
    List<Path> cases =
        Stream.of(
                MUTANTS.stream().map(name -> "mutants/" + name),
                RUNS.stream().map(name -> "runs/" + name),
                REPORTS.stream().map(name -> "reports/" + name))
            .flatMap(names -> names.map(Snapshots.ROOT::resolve))
            .toList();
    List<Path> orphans = new ArrayList<>(Fixture.files(Snapshots.ROOT));
    orphans.removeIf(file -> cases.stream().anyMatch(file::startsWith));
    if (Snapshots.UPDATES) {
      orphans.removeIf(file -> file.toFile().delete());
    }
    assertThat(orphans).as("Snapshots of no case. " + Snapshots.HOW_TO_UPDATE).isEmpty();
  }

  private Project prepare(String name) throws IOException {
    String[] parts = name.split("-");
    fixture = Fixture.copyOf(parts[0], temporary.toRealPath().resolve(parts[0]));
    options =
        Fixture.options(
            "mutators", parts[1], "threads", Integer.getInteger("snapshots.threads", 1));
    return fixture.compiled();
  }

  private void addReports(Snapshots snapshots, String folder) throws IOException {
    for (String file : Witness.resultFiles(options)) {
      if (!file.equals(Witness.storedResults(options))) {
        snapshots.add(folder + file.replace(".html", "-data.json"), report(file));
      }
    }
  }

  private void addOrders(Snapshots snapshots, Project project) throws IOException {
    for (String strategy : List.of("additional", "total")) {
      Options ordering = Fixture.options("strategy", strategy);
      String console = console(log -> Witness.prioritize(project, () -> project, ordering, log));
      snapshots.add("order-" + strategy + ".txt", report("test-order.txt") + "\n" + console);
    }
  }

  /** The lines that a goal logs, each after its level. */
  private String console(Consumer<BuildLog> goal) {
    List<String> lines = new ArrayList<>();
    goal.accept(
        (level, line) -> {
          if (level != BuildLog.Level.DEBUG && !line.matches(PROGRESS)) {
            lines.add((level + " " + line).stripTrailing());
          }
        });
    return SnapshotText.withoutFolder(String.join("\n", lines), fixture.folder);
  }

  private String rows(String table, String... columns) throws IOException {
    return SnapshotText.rows(fixture, table, columns);
  }

  private String report(String file) throws IOException {
    return SnapshotText.report(fixture, file);
  }
}
