package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code core} has code and tests, {@code bare} only code, and {@code app} tests both. */
class ModulesTest {
  private static final String CALCULATOR = "main/p/Calculator.java";

  @TempDir Path folder;
  private Fixture top;
  private Fixture core;
  private Fixture bare;
  private Fixture app;

  @BeforeEach
  void writeModules() throws IOException {
    top = new Fixture(folder);
    core = Fixture.calculator(folder.resolve("core"));
    bare =
        new Fixture(folder.resolve("bare"))
            .write(
                "main/p/Halves.java",
                """
                package p;
                class Halves {
                  static int of(int n) {
                    return n >> 1;
                  }
                  static int hidden(int n) {
                    return n >> 2;
                  }
                }
                """);
    app =
        new Fixture(folder.resolve("app"))
            .write(
                "test/p/AppTest.java",
                """
                package p;
                import static org.junit.jupiter.api.Assertions.*;
                import org.junit.jupiter.api.Test;
                class AppTest {
                  @Test void adds() { assertEquals(5, Calculator.add(2, 3)); }
                  @Test void negates() { assertEquals(-2, Calculator.unused(2)); }
                  @Test void halves() { assertEquals(4, Halves.of(8)); }
                }
                """);
  }

  @Test
  void killsFromAnotherModuleCountInTheJoinedReportOnly() throws IOException {
    app.write("main/p/App.java", "package p; class App { int twice(int n) { return n + n; } }");
    Witness.verify(compiled(core), Fixture.options(), core::log);
    assertThat(core.verdicts()).contains("10: ~n uncovered not-reached");
    Result skipped =
        Witness.verify(compiled(bare), Fixture.options("excludedMethods", "hidden"), bare::log);
    assertThat(skipped.nothingToAnalyse()).isPresent();
    Witness.verify(compiledApp(), Fixture.options(), app::log);
    assertThat(app.table("mutants")).isNotEmpty().allMatch(row -> row.get("class").equals("p.App"));
    assertThat(app.console()).contains("mutants in other modules. The report goal counts them");

    report();
    assertThat(top.table("mutants"))
        .filteredOn(row -> List.of("add", "unused", "of").contains(row.get("method")))
        .allMatch(row -> row.get("evidence").matches("executed|never-infected"))
        .extracting(row -> row.get("file") + " " + row.get("method") + " " + row.get("status"))
        .contains("core/main/p/Calculator.java unused killed", "bare/main/p/Halves.java of killed");
    assertThat(top.table("mutants")).noneMatch(row -> row.get("method").equals("hidden"));
    assertThat(top.table("mutants"))
        .filteredOn(row -> row.get("class").equals("p.Calculator"))
        .hasSameSizeAs(core.table("mutants"));
    assertThat(top.table("kill-matrix"))
        .filteredOn(row -> row.get("test").equals("p.AppTest#adds"))
        .as("what the module's own tests killed is not run again")
        .isNotEmpty()
        .allMatch(row -> row.get("outcome").isEmpty());

    Witness.report(app.project().rootDirectory(folder), List.of(), Fixture.options(), app::log);
    assertThat(app.table("mutants")).allMatch(row -> row.get("class").equals("p.App"));

    core.edit(CALCULATOR, "n < 10", "n < 11");
    Witness.predict(compiled(core), Fixture.options(), core::log);
    report();
    assertThat(top.console()).contains("Leaving out what app/target/witness/all.witness-results");
    assertThat(top.verdicts()).contains("10: ~n uncovered not-reached");
  }

  @Test
  void aModuleOfTestsAloneIsShardedAndNarrowedToAChange() throws Exception {
    top.committed();
    Witness.describe(compiled(core), Fixture.options(), core::log);
    Witness.describe(compiled(bare), Fixture.options(), bare::log);
    Witness.describe(bare.project(), Fixture.options("skip", true), bare::log);
    Project tests = compiledApp();
    assertThat(
            Witness.predict(tests, Fixture.options("crossModule", false), app::log)
                .nothingToAnalyse())
        .isPresent();

    core.edit(CALCULATOR, "a + b", "b + a").compiled();
    for (String shard : List.of("1/2", "2/2")) {
      Options options = Fixture.options("since", "HEAD", "shard", shard);
      assertThat(Witness.predict(tests, options, app::log).nothingToAnalyse()).isEmpty();
    }
    report();
    assertThat(top.table("mutants"))
        .allMatch(row -> row.get("file").equals("core/" + CALCULATOR))
        .extracting(row -> row.get("after"))
        .containsExactlyInAnyOrder("b - a", "b * a", "b / a", "b % a");
    assertThat(bare.folder.resolve("target/witness-work/module.json")).doesNotExist();
  }

  private Project compiled(Fixture module) throws IOException {
    return module.compiled().rootDirectory(folder);
  }

  private Project compiledApp() throws IOException {
    Path tests = Files.createDirectories(app.folder.resolve("target/test-classes"));
    List<Path> classpath = new ArrayList<>(List.of(tests));
    List.of(app, core, bare).forEach(each -> classpath.add(each.folder.resolve("target/classes")));
    classpath.addAll(Fixture.JUNIT);
    List<Path> sources = Fixture.files(app.folder.resolve("main"));
    assertThat(Fixture.compile(sources, classpath.get(1), List.of())).isEmpty();
    assertThat(Fixture.compile(Fixture.files(app.folder.resolve("test")), tests, classpath))
        .isEmpty();
    return app.project()
        .rootDirectory(folder)
        .testClasspath(classpath)
        .upstreamModules(
            List.of(
                core.folder.resolve("target/witness-work"),
                bare.folder.resolve("target/witness-work")));
  }

  private void report() {
    List<Path> folders =
        List.of(core, bare, app).stream().map(each -> each.folder.resolve("target")).toList();
    Witness.report(top.project(), folders, Fixture.options(), top::log);
  }
}
