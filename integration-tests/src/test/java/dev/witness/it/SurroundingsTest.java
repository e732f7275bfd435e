package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the example project in awkward folders and locales, and on other JDKs. */
class SurroundingsTest {
  private static final String MAVEN_REPORTS = "target/witness/";
  private static final String GRADLE_REPORTS = "build/reports/witness/";
  private static final String SUREFIRE = "<version>3.5.4</version>";

  /**
   * Options that a locale could break: Turkish lowers an I to another letter, and German writes a
   * decimal comma.
   */
  private static final List<String> OPTIONS =
      List.of("witness.strategy=ADDITIONAL", "witness.threshold=0.4", "witness.mutators=aor,ror");

  /** A class path that is longer than the 128 KB that Linux takes in one argument. */
  private static final List<String> LONG_CLASS_PATH =
      IntStream.range(0, 700).mapToObj(number -> "lib/" + "x".repeat(200) + number).toList();

  private static final String LINK = "lien à [2]";

  private static List<String> usualVerdicts;

  @TempDir Path folder;

  @Test
  void underMavenFoldersLocalesAndLongClassPathsChangeNoVerdict() throws Exception {
    Build awkward =
        inAwkwardFolder()
            .edit(
                "pom.xml",
                SUREFIRE,
                LONG_CLASS_PATH.stream()
                    .map(entry -> "<entry>" + entry + "</entry>")
                    .collect(
                        Collectors.joining(
                            "",
                            SUREFIRE + "<configuration><additionalClasspathElements>",
                            "</additionalClasspathElements></configuration>")));
    String turkish = "-Duser.language=tr -Duser.country=TR";
    new Build(folder)
        .run(
            withOptions(inEnvironment("MAVEN_OPTS", turkish, Build.MAVEN), "-D"),
            "-f",
            folder.resolve(LINK).resolve("pom.xml").toString(),
            "-DargLine=" + turkish,
            Build.PLUGIN + ":verify")
        .passed();
    assertThat(awkward.verdicts(MAVEN_REPORTS)).isEqualTo(usualVerdicts());
  }

  @Gradle.Latest
  void underGradleFoldersLocalesAndLongClassPathsChangeNoVerdict(Gradle gradle) throws Exception {
    Build awkward =
        inAwkwardFolder()
            .withGradlePlugin()
            .write("entries.txt", String.join("\n", LONG_CLASS_PATH))
            .append("build.gradle", "test { classpath += files(file('entries.txt').readLines()) }")
            .withAssertions("assertEquals(\"0,5\", String.format(\"%.1f\", 0.5));");
    String german = "-Duser.language=de -Duser.country=DE";
    new Build(folder)
        .run(
            withOptions(inEnvironment("GRADLE_OPTS", german, List.of(gradle.executable())), "-P"),
            "-p",
            folder.resolve(LINK).toString(),
            "witnessVerify")
        .passed();
    assertThat(awkward.verdicts(GRADLE_REPORTS)).isEqualTo(usualVerdicts());
    assertThat(awkward.read(GRADLE_REPORTS + "summary.json"))
        .containsPattern("\"score\": \\d+\\.\\d");
  }

  @Test
  void aMavenToolchainCompilesAndRunsAModuleThatIsNewerThanMavensJdk() throws Exception {
    Build build =
        onJava25()
            .write("src/main/java/module-info.java", "module shop {}")
            .withAssertions("assertEquals(\"shop\", Cart.class.getModule().getName());")
            .edit(
                "pom.xml",
                "</version>\n      </plugin>",
                "</version><configuration><jdkToolchain><version>25</version></jdkToolchain></configuration></plugin>")
            .write(
                "toolchains.xml",
                "<toolchains><toolchain><type>jdk</type><provides><version>25</version></provides><configuration><jdkHome>"
                    + Build.jdk(25)
                    + "</jdkHome></configuration></toolchain></toolchains>");
    build.maven("-t", "toolchains.xml", Build.PLUGIN + ":predict").passed();
    assertThat(build.read(MAVEN_REPORTS + "summary.json"))
        .contains("\"skippedFiles\": 0,", "\"withdrawn\": 0,", "\"failingTests\": []");
  }

  @Test
  void mavenOnJdk25NeedsOnlyTheNativeAccessThatItsOwnLauncherGrants() throws Exception {
    Build build = onJava25();
    List<String> maven = new ArrayList<>(List.of("env", "JAVA_HOME=" + Build.jdk(25)));
    maven.addAll(inEnvironment("MAVEN_OPTS", "--enable-native-access=ALL-UNNAMED", Build.MAVEN));
    assertThat(build.run(withOptions(maven, "-D"), Build.PLUGIN + ":verify").passed())
        .contains("Mutation score: ")
        .doesNotContain("restricted method", "called by dev.witness");
    assertThat(build.read(MAVEN_REPORTS + "summary.json"))
        .contains("\"skippedFiles\": 0,", "\"withdrawn\": 0,", "\"setAsideTests\": {}");
  }

  @Test
  void theCommandLineOnJdk25GivesNoWarning() throws Exception {
    Build build = onJava25().withCommandLine();
    List<String> java = List.of(Build.jdk(25) + "/bin/java", "-XX:TieredStopAtLevel=1");
    assertThat(build.run(java, "-jar", "witness-cli.jar", "predict", "-cp", "lib/*").passed())
        .contains("Predicted mutation score: ")
        .doesNotContain("WARNING");
  }

  @Test
  void testsRunOnJava8() throws Exception {
    Build build =
        Build.of("example", folder)
            .edit("pom.xml", ">11<", ">8<")
            .withAssertions(
                "assertEquals(\"1.8\", System.getProperty(\"java.specification.version\"));");
    assertThat(
            build.maven("-Djvm=" + Build.jdk(8) + "/bin/java", Build.PLUGIN + ":verify").passed())
        .contains("Mutation score: ");
    assertThat(build.read(MAVEN_REPORTS + "summary.json"))
        .contains("\"withdrawn\": 0,", "\"setAsideTests\": {}");
  }

  /** Returns the example's verdicts in an ordinary folder and locale, which are computed once. */
  private List<String> usualVerdicts() throws Exception {
    if (usualVerdicts == null) {
      Build usual = Build.of("example", folder.resolve("usual"));
      usual.run(withOptions(Build.MAVEN, "-D"), Build.PLUGIN + ":verify").passed();
      usualVerdicts = usual.verdicts(MAVEN_REPORTS);
    }
    assertThat(usualVerdicts).hasSizeGreaterThan(20);
    return usualVerdicts;
  }

  /** Copies the example to an awkwardly named folder, to which {@link #LINK} leads. */
  private Build inAwkwardFolder() throws IOException {
    assumeTrue("UTF-8".equals(System.getProperty("sun.jnu.encoding")), "needs a UTF-8 locale");
    Build build = Build.of("example", folder.resolve("my shöp [1] (店)"));
    for (String entry : LONG_CLASS_PATH) {
      Files.createDirectories(build.folder.resolve(entry));
    }
    Files.createSymbolicLink(folder.resolve(LINK), build.folder);
    return build;
  }

  private Build onJava25() throws IOException {
    return Build.of("example", folder).edit("pom.xml", ">11<", ">25<").needingJava25();
  }

  /**
   * Returns a command that runs the program with more JVM options appended to an environment
   * variable.
   */
  private static List<String> inEnvironment(String variable, String more, List<String> program) {
    String script = variable + "=\"$" + variable + " " + more + "\" exec \"$@\"";
    List<String> command = new ArrayList<>(List.of("bash", "-c", script, "bash"));
    command.addAll(program);
    return command;
  }

  private static List<String> withOptions(List<String> program, String prefix) {
    List<String> command = new ArrayList<>(program);
    OPTIONS.forEach(option -> command.add(prefix + option));
    return command;
  }
}
