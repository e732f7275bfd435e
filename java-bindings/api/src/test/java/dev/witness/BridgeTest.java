package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.google.gson.Gson;
import dev.witness.WitnessException.Kind;
import dev.witness.javac.Json;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BridgeTest {
  private static final BuildLog QUIET = (level, line) -> {};

  @TempDir Path folder;

  @Test
  void aPanicBecomesAnExceptionAndTheCoreStaysUsable() {
    Project project = new Project(folder);
    WitnessException bug =
        failure(() -> Core.run("none", Core.Needs.FOLDERS, project, new Options(), QUIET));
    assertThat(bug.kind()).isEqualTo(Kind.INTERNAL);
    assertThat(bug).hasMessageContainingAll("a bug of its own", "well-formed request", "none");
    assertThat(Witness.mutants(project, new Options(), QUIET)).isEmpty();
  }

  @Test
  void anErrorOfTheCoreKeepsItsKind() throws IOException {
    Fixture fixture = Fixture.calculator(folder).write("taken", "");
    Project project = fixture.project();
    assertThat(failure(() -> Witness.train(project, Fixture.options("threads", 0), QUIET)).kind())
        .isEqualTo(Kind.INVALID_OPTION);
    assertThat(failure(() -> Witness.train(project, Fixture.options("shard", "1/2"), QUIET)).kind())
        .isEqualTo(Kind.SETUP);
    Result empty = Witness.predict(project, new Options(), QUIET);
    assertThat(failure(() -> empty.requireAnalysis(new Options())).isNothingToAnalyse()).isTrue();
    assertThat(failure(() -> fixture.predict("reportsDirectory", "taken/reports")).kind())
        .isEqualTo(Kind.FILE);
    assertThat(failure(() -> fixture.verify("maxSurviving", 0)).isFailedGate()).isTrue();
    fixture.edit("test/p/CalculatorTest.java", "assertTrue", "assertFalse");
    assertThat(failure(fixture::predict).isFailingTests()).isTrue();
  }

  @Test
  void theWordingOfAMessageDecidesNothing() {
    WitnessException own = new WitnessException("The mutation gate failed.");
    assertThat(own.kind()).isEqualTo(Kind.SETUP);
    assertThat(own.isFailedGate()).isFalse();
  }

  /** Both sides refuse missing and unknown fields, so a call that returns shows that they agree. */
  @Test
  void theCoreUnderstandsEveryGoalAndJavaEveryReply() {
    Project empty = new Project(folder);
    Options options = new Options();
    List<String> warnings = new ArrayList<>();
    BuildLog log =
        (level, line) -> warnings.addAll(level == BuildLog.Level.WARN ? List.of(line) : List.of());
    assertThat(
            List.of(
                Witness.predict(empty, options, log),
                Witness.verify(empty, options, log),
                Witness.train(empty, options, log),
                Witness.prioritize(empty, () -> empty, options, log)))
        .allMatch(result -> result.nothingToAnalyse().isPresent());
    assertThat(Witness.objection(options)).isEmpty();
    Witness.describe(empty, options, log);
    assertThat(failure(() -> Witness.report(empty, List.of(folder), options, log)).kind())
        .isNotEqualTo(Kind.INTERNAL);
    TestOrder order = new TestOrder(empty, options, log);
    assertThat(order.plan()).isTrue();
    assertThat(order.jvmArgument(false, false, false)).isEmpty();
    order.review("");
    assertThat(warnings).noneMatch(line -> line.contains("a bug of its own"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{count: 1, tools: []}                      | Sample.note is missing",
        "{note: null, tools: []}                    | Sample.count is missing",
        "{count: null, note: null, tools: []}       | Sample.count cannot be null",
        "{count: 1, note: null, tools: [], more: 1} | Sample.more is unknown",
        "{count: 1, note: null, tools: [ANT]}       | Sample.tools cannot be \"ANT\""
      })
  void javaRefusesWhatGsonWouldPassOver(String json, String message) {
    assertThat(Json.read("{count: 1, note: null, tools: [MAVEN]}", Sample.class).count).isOne();
    assertThatThrownBy(() -> Json.read(json, Sample.class)).hasMessage(message);
  }

  @Test
  void aSettingWithoutAValueIsLeftOut() {
    Project project = new Project(folder).systemProperties(Collections.singletonMap("a", null));
    assertThat(Witness.mutants(project, new Options(), QUIET)).isEmpty();
  }

  @Test
  void aDescriptionOfAnotherReleaseIsAWarning() throws IOException {
    Fixture fixture =
        new Fixture(folder).write("old/module.json", "{\"project\": {\"testIncludes\": []}}");
    Project project = fixture.project().upstreamModules(List.of(Path.of("old")));
    assertThat(Witness.predict(project, new Options(), fixture::log).nothingToAnalyse())
        .isPresent();
    assertThat(fixture.console()).contains("module.json", "That module is left out");
  }

  @Test
  void aNullRequestIsAnExceptionToo() {
    NativeLibrary.load();
    assertThatThrownBy(() -> Core.call(null, null)).isInstanceOf(WitnessException.class);
  }

  @Test
  void textBeyondTheBasicPlaneCrossesBothWays() {
    assertThatThrownBy(
            () ->
                Witness.mutants(
                    new Project(folder),
                    new Options().set("mutators", "😀\0é"),
                    (level, line) -> {}))
        .hasMessageContaining("'😀\0é'");
  }

  @Test
  void anExceptionFromTheLogEndsTheGoalAndReachesTheCaller() throws IOException {
    Project project = Fixture.calculator(folder).compiled();
    IllegalStateException thrown = new IllegalStateException();
    assertThatThrownBy(
            () ->
                Witness.predict(
                    project,
                    new Options(),
                    (level, line) -> {
                      throw thrown;
                    }))
        .isSameAs(thrown);
  }

  @Test
  void anInterruptCancelsTheGoalAndLeavesNoJvm() throws IOException {
    Project project =
        Fixture.calculator(folder)
            .edit(
                "test/p/CalculatorTest.java",
                "assertTrue(Calculator.isSmall(3));",
                "while (true) Thread.onSpinWait();")
            .compiled();
    BuildLog interrupting =
        (level, line) -> {
          if (line.startsWith("Starting")) {
            Thread.currentThread().interrupt();
          }
        };
    assertThat(failure(() -> Witness.predict(project, new Options(), interrupting)).kind())
        .isEqualTo(Kind.CANCELLED);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void eachClassLoaderLoadsTheLibraryForItself() throws Exception {
    URL[] jars =
        List.of(Witness.class, Json.class, Gson.class).stream()
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    for (int i = 0; i < 2; i++) {
      try (URLClassLoader loader = new URLClassLoader(jars, ClassLoader.getPlatformClassLoader())) {
        Class<?> project = loader.loadClass(Project.class.getName());
        Class<?> options = loader.loadClass(Options.class.getName());
        Method mutants =
            loader
                .loadClass(Witness.class.getName())
                .getMethod("mutants", project, options, loader.loadClass(BuildLog.class.getName()));
        assertThat(
                mutants.invoke(
                    null,
                    project.getConstructor(Path.class).newInstance(folder),
                    options.getConstructor().newInstance(),
                    null))
            .isEqualTo(List.of());
      }
    }
  }

  private static WitnessException failure(Executable goal) {
    return assertThrows(WitnessException.class, goal);
  }

  private static final class Sample {
    int count;
    String note;
    List<BuildTool> tools;
  }
}
