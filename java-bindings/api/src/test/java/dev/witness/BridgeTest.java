package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.Gson;
import java.io.IOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BridgeTest {
  @TempDir Path folder;

  @Test
  void aPanicBecomesAnExceptionAndTheCoreStaysUsable() {
    Project project = new Project(folder);
    assertThatThrownBy(
            () -> Witness.call(Map.of("goal", "none"), project, new Options(), (level, line) -> {}))
        .isInstanceOf(WitnessException.class)
        .hasMessageContaining("a bug of its own")
        .hasMessageContaining("well-formed request");
    assertThat(Witness.mutants(project, new Options(), (level, line) -> {})).isEmpty();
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
    assertThatThrownBy(() -> Witness.predict(project, new Options(), interrupting))
        .hasMessageContaining("cancelled");
    assertThat(Thread.interrupted()).isTrue();
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void eachClassLoaderLoadsTheLibraryForItself() throws Exception {
    URL[] jars =
        List.of(Witness.class, Gson.class).stream()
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
}
