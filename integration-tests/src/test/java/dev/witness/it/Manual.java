package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A page of the manual, whose snippets are pasted and typed as a reader would. */
final class Manual {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\\n(.*?)^```");
  private static final Pattern YAML_COMMAND = Pattern.compile("(?m)(?:run|script): (.*)$");

  private String text;

  Manual(String page) throws IOException {
    text = Files.readString(ROOT.resolve(page));
    // The portal passes libraries on from Maven Central, which the other tests need anyway.
    replacing("gradlePluginPortal()", "mavenCentral()");
  }

  Manual replacing(String placeholder, String value) {
    text = text.replace(placeholder, value);
    return this;
  }

  boolean declaresMavenPlugin() {
    return text.contains("```xml\n<plugin>");
  }

  boolean declaresGradlePlugin() {
    return text.contains("id 'dev.witness'");
  }

  /**
   * The output that the page shows for a command: the {@code text} snippet right after it, in
   * pieces that end at a line break or at the {@code ...} that stands for omitted text.
   */
  List<String> shownOutput(String command) {
    return Pattern.compile("(?ms)^" + Pattern.quote(command) + "\\n```\\s+```text\\n(.*?)^```")
        .matcher(text)
        .results()
        .flatMap(shown -> Stream.of(shown.group(1).split("\\n|\\.{3}")))
        .map(String::strip)
        .filter(piece -> !piece.isEmpty())
        .toList();
  }

  /** The commands of each snippet that has any. */
  List<List<String>> scripts() {
    List<List<String>> scripts = new ArrayList<>();
    for (Snippet snippet : snippets()) {
      if (snippet.language.equals("sh")) {
        scripts.add(snippet.text.lines().toList());
      } else if (snippet.language.equals("yaml")) {
        scripts.add(YAML_COMMAND.matcher(snippet.text).results().map(m -> m.group(1)).toList());
      }
    }
    return scripts;
  }

  /** The commands that start with this program. */
  List<String> commands(String program) {
    List<String> commands =
        scripts().stream().flatMap(List::stream).filter(c -> c.startsWith(program + " ")).toList();
    assertThat(commands).isNotEmpty();
    return commands;
  }

  /** Puts every snippet of configuration where it belongs, and fails on one that has no place. */
  Build pasteInto(Build project) throws IOException {
    for (Snippet snippet : snippets()) {
      String code = snippet.text;
      if (code.startsWith("<plugin>")) {
        project.edit("pom.xml", "<plugins>", "<plugins>" + code);
      } else if (code.startsWith("<settings>")) {
        project.write("settings.xml", code);
      } else if (code.startsWith("<project>")) {
        project.write("build.xml", code);
      } else if (code.startsWith("// settings.gradle")) {
        project.write("settings.gradle", code + project.read("settings.gradle"));
      } else if (code.startsWith("// build.gradle\nplugins")) {
        project.edit("build.gradle", "plugins {\n    id 'java'\n}", code);
      } else if (code.startsWith("// build.gradle")) {
        project.append("build.gradle", code);
      } else {
        assertThat(snippet.language)
            .as("a snippet that nothing runs: " + code)
            .isIn("sh", "yaml", "text");
      }
    }
    return project;
  }

  /**
   * Types a command in a shell whose tools use this local Maven repository. The version of Gradle
   * may be null unless the command runs Gradle.
   */
  static Build.Outcome type(String command, Build project, Path repository, Gradle gradle)
      throws IOException, InterruptedException {
    // As global settings, the page's leave the user's mirrors in force.
    boolean hasOwn = Files.exists(Path.of(System.getProperty("user.home"), ".m2", "settings.xml"));
    String settings = hasOwn ? "-gs settings.xml" : "-s settings.xml";
    String shell =
        """
        unset MAKEFLAGS MAKELEVEL
        export MAVEN_OPTS="$MAVEN_OPTS -Dmaven.repo.local=%1$s" GITHUB_STEP_SUMMARY=/dev/stdout
        mvn() { command mvn -B -ntp %2$s "$@"; }
        gradle() { '%3$s' '-Dmaven.repo.local=%1$s' "$@"; }
        java() { '%4$s' -XX:TieredStopAtLevel=1 "$@"; }
        ant() { java -cp '%5$s/ant.jar:%5$s/ant-launcher.jar' org.apache.tools.ant.Main "$@"; }
        """
            .formatted(
                repository,
                Files.exists(project.folder.resolve("settings.xml")) ? settings : "",
                command.startsWith("gradle") ? gradle.executable() : "false",
                Build.JAVA,
                Build.TOOLS);
    return project.shell(shell + command);
  }

  private List<Snippet> snippets() {
    return BLOCK.matcher(text).results().map(m -> new Snippet(m.group(1), m.group(2))).toList();
  }

  private record Snippet(String language, String text) {}
}
