package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.Goal;
import dev.witness.Option;
import dev.witness.Options;
import dev.witness.Witness;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipFile;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

/** Every front end, the manual and the core know the same goals and options. */
class HelpTest {
  private static final List<String> KEYS = Arrays.stream(Option.values()).map(Option::key).toList();

  @TempDir Path folder;

  @Test
  void theCoreKnowsTheListedOptionsAndNoOther() {
    String objection = Witness.objection(new Options().set("nothing", 1)).orElseThrow();
    List<String> known = new ArrayList<>(List.of("skip", "failWhenNoMutations", "testSuites"));
    known.addAll(List.of(objection.split("The options are ")[1].split("\\W+")));
    assertThat(KEYS).containsExactlyInAnyOrderElementsOf(known);
  }

  @Test
  void theOptionsPageIsCurrent() throws Exception {
    String page = Files.readString(Manual.ROOT.resolve("docs/manual/options.md"));
    Build copy = new Build(folder).write("options.md", page).edit("options.md", "| `seed` |", "");
    copy.run(
            List.of(Build.JAVA, "-XX:TieredStopAtLevel=1", "-cp"),
            Build.jar(Path.of(Build.REPOSITORY), "witness-bindings", "").toString(),
            Manual.ROOT.resolve("scripts/GenerateOptions.java").toString(),
            "manual",
            "options.md")
        .passed();
    assertThat(page).as("Run 'make options'.").isEqualTo(copy.read("options.md"));
  }

  @Test
  void mavenDescribesEverythingWithoutAProject() throws Exception {
    String help = new Build(folder).maven(Build.PLUGIN + ":help").passed().replace("[INFO]", "");
    for (Goal goal : Goal.values()) {
      assertThat(help).containsIgnoringWhitespaces("witness:" + goal.key() + goal.help());
    }
    for (Option option : Option.values()) {
      assertThat(help).containsIgnoringWhitespaces("witness." + option.key() + option.help());
    }
    assertThat(inMavenPlugin("maven/plugin.xml", "//mojo[goal='train']/parameters/*/name"))
        .containsAll(KEYS);
  }

  @Gradle.Latest
  void gradleDescribesEveryOption(Gradle gradle) throws Exception {
    Build build = Build.of("example", folder).withGradlePlugin();
    String help = build.gradle(gradle, "help", "--task", "witnessTrain").passed();
    assertThat(help).contains(Goal.TRAIN.help());
    for (Option option : Option.values()) {
      assertThat(help).containsIgnoringWhitespaces("--" + option.key() + option.help());
    }
  }

  @Test
  void theCommandLineDescribesEverythingAndTheManualHasItsExitCodes() throws Exception {
    Build build = new Build(folder).withCommandLine();
    String help = build.witness("--help").passed();
    for (Goal goal : Goal.values()) {
      assertThat(help).containsIgnoringWhitespaces(goal.key() + goal.help());
    }
    for (Option option : Option.values()) {
      assertThat(help).contains("--" + option.key()).containsIgnoringWhitespaces(option.help());
    }
    String table = help.split("Exit codes\\R")[1].replaceAll("(?m)^ +(\\d) +(.*)$", "| $1 | $2 |");
    assertThat(Manual.ROOT.resolve("docs/manual/command-line.md")).content().contains(table);
    assertThat(build.witness("--version").passed().trim()).isEqualTo("WITNESS " + Build.VERSION);
  }

  @Test
  void eclipseIsToldToIgnoreEveryGoal() throws Exception {
    assertThat(
            inMavenPlugin(
                "m2e/lifecycle-mapping-metadata.xml",
                "/lifecycleMappingMetadata/pluginExecutions/pluginExecution[action/ignore]"
                    + "/pluginExecutionFilter/goals/goal"))
        .contains("predict")
        .containsExactlyInAnyOrderElementsOf(inMavenPlugin("maven/plugin.xml", "//mojo/goal"));
  }

  private static List<String> inMavenPlugin(String file, String path)
      throws IOException, XPathExpressionException {
    Path plugin = Build.jar(Path.of(Build.REPOSITORY), "witness-maven-plugin", "");
    try (ZipFile jar = new ZipFile(plugin.toFile())) {
      InputSource xml = new InputSource(jar.getInputStream(jar.getEntry("META-INF/" + file)));
      NodeList nodes =
          (NodeList)
              XPathFactory.newInstance().newXPath().evaluate(path, xml, XPathConstants.NODESET);
      List<String> texts = new ArrayList<>();
      for (int i = 0; i < nodes.getLength(); i++) {
        texts.add(nodes.item(i).getTextContent());
      }
      return texts;
    }
  }
}
