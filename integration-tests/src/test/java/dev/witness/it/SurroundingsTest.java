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

/** The same project in awkward folders and locales, and on other JDKs. */
class SurroundingsTest {
  private static final String MAVEN_REPORTS = "target/witness/";
  private static final String GRADLE_REPORTS = "build/reports/witness/";
  private static final String SUREFIRE = "<version>3.5.4</version>";
  private static final String CART_TEST = "src/test/java/shop/CartTest.java";
  private static final String IN_A_TEST = "cart.add(\"pot\", 9000, 1);";

  /** Values with an I, which Turkish lowers to another letter, and with a decimal point. */
  private static final List<String> OPTIONS =
      List.of("witness.strategy=ADDITIONAL", "witness.threshold=0.4", "witness.mutators=aor,ror");

  @TempDir Path folder;

  @Test
  void foldersLocalesAndLongClassPathsChangeNoVerdict() throws Exception {
    assumeTrue("UTF-8".equals(System.getProperty("sun.jnu.encoding")), "needs a UTF-8 locale");
    Build clean = Build.of("example", folder.resolve("clean"));
    clean.run(withOptions(Build.MAVEN, "-D"), Build.PLUGIN + ":verify").passed();
    List<String> expected = clean.verdicts(MAVEN_REPORTS);
    assertThat(expected).hasSizeGreaterThan(20);

    // Linux takes at most 128 KB in one argument.
    List<String> entries =
        IntStream.range(0, 700).mapToObj(number -> "lib/" + "x".repeat(200) + number).toList();
    Build odd =
        Build.of("example", folder.resolve("my shöp [1] (店)"))
            .withGradlePlugin()
            .write("entries.txt", String.join("\n", entries))
            .append("build.gradle", "test { classpath += files(file('entries.txt').readLines()) }")
            .edit(
                "pom.xml",
                SUREFIRE,
                entries.stream()
                    .map(entry -> "<entry>" + entry + "</entry>")
                    .collect(
                        Collectors.joining(
                            "",
                            SUREFIRE + "<configuration><additionalClasspathElements>",
                            "</additionalClasspathElements></configuration>")));
    for (String entry : entries) {
      Files.createDirectories(odd.folder.resolve(entry));
    }
    Path link = Files.createSymbolicLink(folder.resolve("lien à [2]"), odd.folder);
    Build outside = new Build(folder);

    String turkish = "-Duser.language=tr -Duser.country=TR";
    outside
        .run(
            withOptions(inEnvironment("MAVEN_OPTS", turkish, Build.MAVEN), "-D"),
            "-f",
            link.resolve("pom.xml").toString(),
            "-DargLine=" + turkish,
            Build.PLUGIN + ":verify")
        .passed();
    assertThat(odd.verdicts(MAVEN_REPORTS)).isEqualTo(expected);

    // The second build has another script, and so loads the plugin and the core again.
    Build second = Build.of("example", folder.resolve("second")).withGradlePlugin();
    second
        .write("extra/marker.txt", "")
        .write(
            "build.gradle",
            "buildscript { dependencies { classpath files('extra') } }\n"
                + second.read("build.gradle"));
    odd.edit(
        CART_TEST, IN_A_TEST, IN_A_TEST + " assertEquals(\"0,5\", String.format(\"%.1f\", 0.5));");
    List<String> command =
        inEnvironment(
            "GRADLE_OPTS",
            "-Duser.language=de -Duser.country=DE",
            List.of(Build.gradleExecutable()));
    command.addAll(withOptions(List.of("-p", link.toString(), "witnessVerify"), "-P"));
    command.add("-Pwitness.historyDirectory=other");
    command.addAll(withOptions(List.of("--then", "-p", "second", "witnessVerify"), "-P"));
    outside.run(command).passed();
    assertThat(odd.verdicts(GRADLE_REPORTS)).isEqualTo(expected);
    assertThat(second.verdicts(GRADLE_REPORTS)).isEqualTo(expected);
    assertThat(odd.read(GRADLE_REPORTS + "summary.json")).containsPattern("\"score\": \\d+\\.\\d");
  }

  @Test
  void aMavenToolchainCompilesAndRunsAModuleThatIsNewerThanMavensJdk() throws Exception {
    Build build =
        onJava25()
            .write("src/main/java/module-info.java", "module shop {}")
            .edit(
                CART_TEST,
                IN_A_TEST,
                IN_A_TEST + " assertEquals(\"shop\", Cart.class.getModule().getName());")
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
            .edit(
                CART_TEST,
                IN_A_TEST,
                IN_A_TEST
                    + " assertEquals(\"1.8\", System.getProperty(\"java.specification.version\"));");
    assertThat(
            build.maven("-Djvm=" + Build.jdk(8) + "/bin/java", Build.PLUGIN + ":verify").passed())
        .contains("Mutation score: ");
    assertThat(build.read(MAVEN_REPORTS + "summary.json"))
        .contains("\"withdrawn\": 0,", "\"setAsideTests\": {}");
  }

  private Build onJava25() throws IOException {
    return Build.of("example", folder)
        .edit("pom.xml", ">11<", ">25<")
        .edit("src/main/java/shop/Cart.java", "import java.util.Map;", "import module java.base;")
        .edit(CART_TEST, IN_A_TEST, IN_A_TEST + " assertEquals(25, Runtime.version().feature());");
  }

  /** Runs the program with more in a variable of JVM options. */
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
