package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks {@code witness-cli.jar} as a process: its flags, messages and exit codes. */
class CommandLineTest {
  private static final String JUNIT = "--classpath=lib/*";
  private static final String CART_TEST = "src/test/java/shop/CartTest.java";

  private Build build;

  @BeforeEach
  void copyTheExample(@TempDir Path folder) throws IOException {
    build = Build.of("example", folder.resolve("a (b)")).withCommandLine();
  }

  @Test
  void classesThatMavenCompiledGiveMavensVerdicts() throws Exception {
    build.maven(Build.PLUGIN + ":verify").passed();
    build.write("arguments", "--classes target/classes\n--testClasses target/test-classes");
    build
        .witness("verify", JUNIT, "@arguments", "--buildDirectory=out", "--historyDirectory=other")
        .passed();
    assertThat(build.lines("out/witness/mutants.csv"))
        .hasSizeGreaterThan(40)
        .isEqualTo(build.lines("target/witness/mutants.csv"));
    assertThat(build.folder.resolve("out/witness-classes")).doesNotExist();
  }

  @Test
  void shardsJoinAndAFailedGateHasItsOwnCode() throws Exception {
    for (String shard : List.of("1/2", "2/2")) {
      build.witness("verify", JUNIT, "--shard", shard, "--budget", "exact").passed();
    }
    assertThat(build.witness("report", "--mutationThreshold=100").exited(1))
        .contains("Mutation score: ", "is below mutationThreshold 100");
  }

  @Test
  void theAgentFileMakesAnotherJvmFollowTheOrder() throws Exception {
    build.witness("prioritize", JUNIT, "--agentFile=order.args").passed();
    String ran =
        build
            .run(
                List.of(Build.JAVA, "@order.args", "-jar"),
                "lib/junit-platform-console-standalone.jar",
                "execute",
                "--details=testfeed",
                "--select-class=shop.CartTest",
                "--class-path=target/witness-classes/main:target/witness-classes/test")
            .passed();
    assertThat(found("(\\w+)\\(\\) :: STARTED", ran))
        .hasSize(4)
        .isEqualTo(found("CartTest#(\\w+)", build.read("target/witness/test-order.txt")));
  }

  @Test
  void theProjectsSettingsReachTheCompilerAndTheTests() throws Exception {
    build
        .write("data/price.txt", "")
        .write(
            "more/shop/ExtraTest.java",
            """
            package shop;
            import static org.junit.jupiter.api.Assertions.*;
            import org.junit.jupiter.api.*;
            class ExtraTest {
              @Test void seesItsSettings() throws Exception {
                assertEquals("a b", System.getProperty("given"));
                assertNotNull(Cart.class.getResource("/price.txt"));
                assertTrue(Shipping.class.getDeclaredMethod("cost", int.class).getParameters()[0].isNamePresent());
              }
              @Test @Tag("slow") void isLeftOut() { fail(); }
            }
            """);
    String jar = build.folder.resolve("witness-cli.jar").toString();
    String output =
        new Build(build.folder.getParent())
            .run(
                List.of(Build.JAVA, "-XX:TieredStopAtLevel=1", "-jar", jar, "predict", JUNIT),
                "--directory=a (b)",
                "--classpath=data:absent.jar",
                "--testSources=src/test/java:more",
                "--compilerArg=-parameters",
                "--jvmArg=-Dgiven=a b",
                "--excludedGroups=slow",
                "--mutators=AOR",
                "--mutators=ROR")
            .passed();
    assertThat(output).contains("absent.jar, which does not exist");
    assertThat(build.read("target/witness/tests.csv")).contains("seesItsSettings", "CartTest");
    assertThat(build.read("target/witness/mutants.csv"))
        .contains(",AOR,", ",ROR,")
        .doesNotContain(",LVR,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --verbose                                     | 2 | GOAL
          guess                                         | 2 | Use one of predict, verify, prioritize, train, report
          predict --budgett=3                           | 2 | Possible solutions:
          train --budget=soon                           | 2 | Option budget is 'soon'. Use exact
          predict --sources=none                        | 2 | none is not a folder. Name one that exists with --sources
          predict --jvm=none                            | 2 | Name a JDK's bin/java
          verify --agentFile=x                          | 2 | Only prioritize writes
          predict                                       | 2 | org.junit.platform:junit-platform-launcher:
          predict -cp lib/* --compilerArg=--what        | 2 | Correct --compilerArg
          predict -cp lib/* --sources=lib --testSources=lib | 5 | Nothing to analyse: it has no Java sources
          predict -cp lib/* --sources=lib --testSources=lib --failWhenNoMutations=false | 0 | Skipping
          predict -cp lib/* --buildDirectory=pom.xml    | 6 | could not be read or written
          train -cp lib/*                               | 6 | The model in use stays
          --skip predict                                | 0 | Skipped
          """)
  void eachMistakeHasItsCodeAndItsRemedy(String arguments, int code, String message)
      throws Exception {
    assertThat(build.witness(arguments.split(" ")).exited(code))
        .contains(message)
        .doesNotContain("\tat ");
  }

  @Test
  void brokenTestsHaveTheirOwnCodesAndADeletedOneIsForgotten() throws Exception {
    build.edit(CART_TEST, "1399", "1400");
    assertThat(build.witness("predict", JUNIT).exited(3)).contains("totalIncludesShipping");
    Files.delete(build.folder.resolve(CART_TEST));
    build.witness("predict", JUNIT).passed();
    build.write(CART_TEST, "class CartTest { Nothing here; }");
    assertThat(build.witness("predict", JUNIT).exited(4))
        .contains("CartTest.java:1: error", "The sources do not compile");
  }

  @Test
  void anUnsupportedPlatformIsToldToBuildItsOwn() throws Exception {
    List<String> java = List.of(Build.JAVA, "-Dos.arch=sparc", "-jar", "witness-cli.jar");
    assertThat(build.run(java, "predict", JUNIT).exited(6))
        .contains("no native library for ", "-sparc", "make install");
  }

  @Test
  void aNoexecTemporaryFolderGetsARemedyThatWorks() throws Exception {
    // The mount exists only for the command, in a namespace of its own.
    String mounted = "mkdir -p tmp; unshare -rm sh -ec 'mount -t tmpfs -o noexec none tmp; %s'";
    assumeTrue(build.shell(mounted.formatted("true")).exitCode() == 0, "needs mount namespaces");
    String java = Build.JAVA + " -Djava.io.tmpdir=tmp %s -jar witness-cli.jar --skip predict";
    assertThat(build.shell(mounted.formatted(java.formatted(""))).exited(6))
        .contains("tmp, which forbids execution (noexec)", "-Dwitness.nativeDirectory");
    build.shell(mounted.formatted(java.formatted("-Dwitness.nativeDirectory=native"))).passed();
    assertThat(build.folder.resolve("native")).isEmptyDirectory();
  }

  private static List<String> found(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }
}
