package dev.witness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No value of the tests' settings is shown or stored, whatever the tests do with it. */
class SecretsTest {
  private static final String LEAKING_TEST =
      """
      package p;
      import static org.junit.jupiter.api.Assertions.*;
      import org.junit.jupiter.api.*;
      class LeakTest {
        static String all() {
          return String.join(" ", System.getProperty("given"), System.getProperty("argument"),
              System.getProperty("tool"), System.getenv("VARIABLE"));
        }
        @Test void prints() {
          System.out.println(all());
          System.err.println(all());
          new java.io.PrintStream(new java.io.FileOutputStream(java.io.FileDescriptor.out), true)
              .println(all());
          assertEquals(5, Calculator.add(2, 3), all());
        }
        @Test void fails() {
          fail(all() + " " + "x".repeat(200) + all().repeat(9));
        }
        @TestFactory java.util.List<DynamicTest> names() {
          return java.util.List.of(DynamicTest.dynamicTest(all(), () -> Calculator.isSmall(1)));
        }
      }
      """;

  @Test
  void testsPrintTokensAndFailWithThem(@TempDir Path folder) throws IOException {
    Fixture fixture = Fixture.calculator(folder).write("test/p/LeakTest.java", LEAKING_TEST);
    Project project =
        fixture
            .compiled()
            .systemProperties(Map.of("given", "zq7-property"))
            .jvmArguments(List.of("-XX:TieredStopAtLevel=1", "-Dargument=zq7-argument"))
            .environment(
                Map.of(
                    "VARIABLE", "zq7-variable",
                    "JAVA_TOOL_OPTIONS", "-XX:+UseParallelGC -Dtool=zq7-tool-option"));
    List<String> shown = new ArrayList<>();
    Witness.verify(
        project, Fixture.options("skipFailingTests", true), (level, line) -> shown.add(line));

    assertThat(fixture.verdicts()).contains("4: a - b killed executed");
    assertThat(String.join("\n", shown))
        .contains("-Dargument=${argument}", "${given} ${argument} ${JAVA_TOOL_OPTIONS} ${VARIABLE}")
        .doesNotContain("zq7-");
    List<Path> leaks = new ArrayList<>();
    for (Path file : Fixture.files(folder)) {
      if (Files.readString(file, ISO_8859_1).contains("zq7-")) {
        leaks.add(folder.relativize(file));
      }
    }
    assertThat(leaks).isEmpty();
  }
}
