package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What tests read besides code decides whether outcomes are reused. */
class ReadsTest {
  private static final String MAIN = "main/p/Limits.java";
  private static final String SOURCE =
      """
      package p;
      public class Limits {
        static final boolean CHECKED = false;
        static int square(int n) {
          if (CHECKED) return Math.multiplyExact(n, n);
          return n * n;
        }
      }
      """;
  private static final String TEST =
      """
      package p;
      import java.io.*;
      import java.nio.channels.FileChannel;
      import java.nio.file.*;
      class LimitsTest {
        @org.junit.jupiter.api.Test void squares() throws Exception {
          System.getenv("BY_NAME");
          System.getenv().containsKey("BY_MAP");
          new FileReader("stream").close();
          new RandomAccessFile("random", "r").close();
          Files.readAllBytes(Paths.get("bytes"));
          FileChannel.open(Paths.get("channel")).close();
          new File("flag").exists();
          Files.isRegularFile(Paths.get("mark"));
          new File("old-folder").list();
          Files.list(Paths.get("new-folder")).close();
          Files.readAllBytes(Files.write(Paths.get("written"), new byte[1]));
          int n = Integer.getInteger("sample", 3) + Class.forName("p.Shape").getFields().length;
          org.junit.jupiter.api.Assertions.assertTrue(Limits.square(n) > 6);
        }
      }
      """;
  private static final List<String> FILES =
      List.of("stream", "random", "bytes", "channel", "old-folder/one", "new-folder/one");

  @TempDir Path folder;

  private final Map<String, String> variables = new HashMap<>();
  private final Map<String, String> properties = new HashMap<>();

  @ParameterizedTest
  @ValueSource(strings = {"WITNESS_JDK8", "WITNESS_JDK25"})
  void eachWayToReadIsNotedOnTheOldestAndTheNewestJdk(String jdk) throws IOException {
    String home = System.getenv().getOrDefault(jdk, "");
    assumeFalse(home.isEmpty());
    Fixture fixture = fixture();
    Project project = compiled(fixture).testJava(Path.of(home, "bin", "java"));
    assertThat(Witness.readsAreUnchanged(project)).isTrue();
    Witness.verify(project, Fixture.options(), fixture::log);

    fixture.write("written", "other").write("unread", "new").write("old-folder/one", "other");
    assertThat(Witness.readsAreUnchanged(project.environment(Map.of("UNREAD", "1")))).isTrue();
    for (String name : List.of("BY_NAME", "BY_MAP")) {
      assertThat(Witness.readsAreUnchanged(project.environment(Map.of(name, "1")))).isFalse();
    }
    project.environment(Map.of());
    for (String name : FILES.subList(0, 4)) {
      fixture.write(name, "other");
      assertThat(Witness.readsAreUnchanged(project)).as(name).isFalse();
      fixture.write(name, "");
    }
    for (String name : List.of("flag", "mark", "old-folder/two", "new-folder/two")) {
      fixture.write(name, "");
      assertThat(Witness.readsAreUnchanged(project)).as(name).isFalse();
      Files.delete(folder.resolve(name));
    }

    project.systemProperties(Map.of("token", "unread"));
    Witness.verify(project, Fixture.options(), fixture::log);
    assertThat(fixture.console()).containsOnlyOnce("Nothing has changed");
    project.systemProperties(Map.of("sample", "4"));
    Witness.verify(project, Fixture.options(), fixture::log);
    assertThat(fixture.console()).containsOnlyOnce("Nothing has changed");
  }

  @Test
  void aVerdictFollowsWhatTheBytecodeDoesNotShowAndOutlastsWhatNoTestReads() throws IOException {
    Fixture fixture = fixture();
    variables.put("BY_NAME", "value-of-a-variable");
    properties.put("sample", "3");
    assertThat(verify(fixture)).contains("6: n + n killed executed", "5: true survived executed");

    variables.put("TOKEN", "value-of-a-token");
    properties.put("token", "value-of-a-token");
    fixture.edit(MAIN, "package p;", "package p; // A note.");
    verify(fixture);
    assertThat(fixture.summary().get("reusedPairs").getAsInt())
        .isPositive()
        .isEqualTo(fixture.summary().get("executedPairs").getAsInt());

    fixture.edit("main/p/Shape.java", "int side", "public int side");
    assertThat(verify(fixture)).contains("6: n + n survived executed", "5: true survived executed");

    fixture.edit(MAIN, "multiplyExact", "subtractExact");
    assertThat(verify(fixture)).contains("5: true killed executed");
    for (Path file : Fixture.files(folder.resolve(".witness"))) {
      assertThat(new String(Files.readAllBytes(file))).doesNotContain("value-of-a");
    }
  }

  private Fixture fixture() throws IOException {
    Fixture fixture =
        new Fixture(folder)
            .write(MAIN, SOURCE)
            .write("main/p/Shape.java", "package p; class Shape { int side; }")
            .write("test/p/LimitsTest.java", TEST);
    for (String name : FILES) {
      fixture.write(name, "");
    }
    return fixture;
  }

  private List<String> verify(Fixture fixture) throws IOException {
    Project project = fixture.compiled().environment(variables).systemProperties(properties);
    Witness.verify(project, Fixture.options(), fixture::log);
    return fixture.verdicts();
  }

  /** Compiles the fixture so that every JDK can run it. */
  private Project compiled(Fixture fixture) throws IOException {
    List<String> release = List.of("--release", "8");
    String classes = folder.resolve("target/classes").toString();
    String junit =
        Fixture.JUNIT.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    for (String part : List.of("main", "test")) {
      List<String> arguments = new ArrayList<>(release);
      String output = part.equals("main") ? classes : folder + "/target/test-classes";
      arguments.addAll(List.of("-g", "-d", output, "-cp", classes + File.pathSeparator + junit));
      Fixture.files(folder.resolve(part)).forEach(file -> arguments.add(file.toString()));
      String[] words = arguments.toArray(String[]::new);
      assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, words)).isZero();
    }
    return fixture.project().compilerArguments(release);
  }
}
