package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Checks one build that has a module for each shape of project. In the fixture, a test that the
 * build leaves out fails if it is run, and each sum in the main code is checked by only one kind of
 * test.
 */
class ShapesTest {
  /** The tests that pass in each module. */
  private static final Map<String, String> TESTS =
      Map.ofEntries(
          Map.entry(
              "patched",
              "CalcTest#adds CalcTest#isInTheMainModule CalcTest#findsAServiceOfTestScope"),
          Map.entry("modular", "tests.CalcTest#adds tests.CalcTest#isAModuleOfItsOwn"),
          Map.entry(
              "roots",
              """
              RootsTest#usesGeneratedCode RootsTest#usesTheSecondRoot RootsTest#hasTheBuildsLocale
              RootsTest#findsItsClassesWhereTheBuildPutThem RootsTest#readsFilesThatTheBuildPrepared
              """),
          Map.entry(
              "jupiter",
              """
              KindsTest$Inner#nested KindsTest#inherited KindsTest#parameterized KindsTest#dynamic
              KindsTest#assumes KindsTest#tagged SetUpTest#follows Chosen#first Chosen#second
              """),
          Map.entry(
              "mocks",
              """
              MocksTest#mocksAFinalClass MocksTest#spies MocksTest#mocksAStaticMethod
              VintageTest#adds Member#inSuite
              """),
          Map.entry("spring", "FirstTest#starts SecondTest#checksTheRate"),
          Map.entry(
              "junit48",
              "KindsTest#matches SetsTest#parameterized Member#inSuite LegacyTest#testAdds"),
          Map.entry(
              "suites", "Checks#takesAParameter Checks#hasAListener deep.down.Found#inAPackage"),
          Map.entry("mixed", "NgTest#adds VintageTest#adds"),
          Map.entry("old", "VintageTest#adds"),
          Map.entry("engines", "VintageTest#adds"));

  /** The classes that have mutants, for each module in which that is not just {@code Calc}. */
  private static final Map<String, String> MUTATED = Map.of("roots", "Box More", "spring", "Shop");

  @TempDir Path folder;

  private final SoftAssertions softly = new SoftAssertions();

  @Test
  void underMavenTheTestsAreSurefiresAndEachKillsItsMutants() throws Exception {
    Build build = Build.of("shapes", folder);
    String output =
        build.maven("-T2", "test", Build.PLUGIN + ":verify", "-Dwitness.mutators=AOR").passed();
    assertThat(output).contains("The POM of skipped skips its tests.", "Skipping skipped: ");
    for (String module : TESTS.keySet()) {
      softly.assertThat(passedUnderSurefire(module)).isEqualTo(names(module, TESTS.get(module)));
      check(build, module, module + "/target/witness/");
    }
    softly.assertAll();
  }

  @Gradle.Latest
  void underGradleTheTestsAreSurefiresAndEachKillsItsMutants(Gradle gradle) throws Exception {
    Build build = Build.of("shapes", folder).withGradlePlugin();
    String output =
        build
            .gradle(
                gradle,
                "--continue",
                "--configuration-cache",
                "witnessVerify",
                "-Pwitness.mutators=AOR")
            .passed();
    assertThat(output).contains("Skipping skipped: ");
    // Gradle cannot run the module that mixes frameworks, because a test task has only one.
    for (String module : TESTS.keySet().stream().filter(name -> !name.equals("mixed")).toList()) {
      check(build, module, module + "/build/reports/witness/");
    }
    softly.assertAll();
  }

  @Test
  void skippingTestsOnTheCommandLineLeavesAModuleItsTests() throws Exception {
    String version = "<version>2.12.4</version>";
    Build build =
        Build.of("shapes", folder)
            .edit(
                "old/pom.xml",
                version,
                version + "<configuration><skip>${quick}</skip></configuration>");
    assertThat(
            build
                .maven("-pl", "skipped,old", "-DskipTests", "-Dquick", Build.PLUGIN + ":predict")
                .passed())
        .contains("The POM of skipped skips its tests.");
    assertThat(build.read("old/target/witness/tests.csv")).contains("old.VintageTest#adds");
  }

  private void check(Build build, String module, String reports) throws IOException {
    softly
        .assertThat(rows(build, reports + "tests.csv").map(row -> row[0]))
        .containsExactlyInAnyOrderElementsOf(names(module, TESTS.get(module)));
    softly
        .assertThat(build.read(reports + "summary.json"))
        .as(module)
        .contains("\"withdrawn\": 0,", "\"skippedFiles\": 0,", "\"setAsideTests\": {}");
    List<String[]> mutants = rows(build, reports + "mutants.csv").toList();
    softly
        .assertThat(new TreeSet<>(mutants.stream().map(row -> row[6]).toList()))
        .isEqualTo(names(module, MUTATED.getOrDefault(module, "Calc")));
    for (String[] mutant : mutants) {
      // A mutant that only makes an assumption fail survives, because no test fails.
      String status = mutant[7].startsWith("assumed") ? "survived" : "killed";
      softly.assertThat(String.join(",", mutant)).contains("," + status + ",executed,");
    }
  }

  private Set<String> passedUnderSurefire(String module) throws Exception {
    Set<String> passed = new TreeSet<>();
    File reports = folder.resolve(module + "/target/surefire-reports").toFile();
    for (File report : reports.listFiles((parent, name) -> name.matches("TEST-.*\\.xml"))) {
      NodeList cases =
          DocumentBuilderFactory.newInstance()
              .newDocumentBuilder()
              .parse(report)
              .getElementsByTagName("testcase");
      for (int i = 0; i < cases.getLength(); i++) {
        Element test = (Element) cases.item(i);
        if (test.getElementsByTagName("failure").getLength() == 0) {
          String method = test.getAttribute("name").replaceFirst("[(\\[ ].*", "");
          passed.add(test.getAttribute("classname") + "#" + method);
        }
      }
    }
    return passed;
  }

  private static Stream<String[]> rows(Build build, String file) throws IOException {
    return build.lines(file).stream().skip(1).map(row -> row.split(","));
  }

  private static Set<String> names(String module, String list) {
    List<String> names = new ArrayList<>(List.of(list.trim().split("\\s+")));
    names.replaceAll(name -> module + "." + name);
    return new TreeSet<>(names);
  }
}
