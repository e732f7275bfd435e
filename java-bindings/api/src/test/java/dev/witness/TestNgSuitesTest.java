package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TestNgSuitesTest {
  @TempDir Path folder;

  private final List<String> warnings = new ArrayList<>();

  @Test
  void suitesThatNameEachOtherAreJoinedAndWhatCannotBeKeptIsSaid() throws IOException {
    Files.writeString(folder.resolve("suite.dtd"), "reading this fails the parser");
    Files.writeString(
        folder.resolve("child.xml"),
        "<suite><suite-files><suite-file path='all.xml'/></suite-files><test>"
            + "<parameter name='size' value='2'/><groups><run><include name='b'/></run></groups>"
            + "<packages><package name='p.*'><exclude name='p.old'/></package></packages>"
            + "</test></suite>");
    Described described =
        describe(
            "<!DOCTYPE suite SYSTEM 'suite.dtd'><suite><parameter name='size' value='1'/>"
                + "<suite-files><suite-file path='child.xml'/></suite-files>"
                + "<test><groups><run><include name='a'/><exclude name='c'/></run></groups>"
                + "<classes><class name='q.One'><methods><include name='add.*'/></methods></class>"
                + "</classes></test>"
                + "<test enabled='false'><classes><class name='q.Off'/></classes></test></suite>");
    assertThat(
            Stream.of(
                    "q.One#adds",
                    "q.One#other",
                    "q.Off#adds",
                    "p.deep.Two#any",
                    "p.deep.Two#filtered",
                    "p.old.Three#any")
                .filter(described::admits))
        .containsExactly("q.One#adds", "p.deep.Two#any");
    assertThat(described.systemProperties).isEqualTo(Map.of("size", "1"));
    assertThat(described.platformParameters)
        .isEqualTo(Map.of("testng.groups", "a,b", "testng.listeners", "q.Listener"));
    assertThat(String.join("\n", warnings)).contains("several values to size", "different groups");
  }

  @Test
  void aBrokenSuiteIsNamed() {
    assertThatThrownBy(() -> describe("name: yaml"))
        .isInstanceOf(WitnessException.class)
        .hasMessageContainingAll("all.xml cannot be read as XML", "Correct the file");
  }

  private Described describe(String suite) throws IOException {
    Project project = new Project(folder).includedTestNames(List.of(".*#a.*", ".*#other"));
    TestNgSuites.apply(
        project,
        List.of(Files.writeString(folder.resolve("all.xml"), suite)),
        List.of("q.Listener"),
        (level, line) -> warnings.add(line));
    return Described.of(project);
  }
}
