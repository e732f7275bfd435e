package dev.witness.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the tasks of the Gradle plugin, and how they work with the caches and the daemon. */
class GradleTest {
  private static final String REPORTS = "build/reports/witness/";

  @TempDir Path folder;

  @Gradle.EachVersion
  void bothToolsGiveTheSameMutantsAndVerdicts(Gradle gradle) throws Exception {
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .append(
                "build.gradle",
                "witness { mutators = ['DEFAULTS', 'EVR']; threshold = 0.4; threads = 1 }");
    String[] options = {
      "-Dwitness.mutators=DEFAULTS,EVR",
      "-Dwitness.threshold=0.4",
      "-Dwitness.historyDirectory=other"
    };
    for (String goal : List.of("Predict", "Verify")) {
      build.gradle(gradle, "witness" + goal, "--configuration-cache").passed();
      build
          .maven(
              Build.PLUGIN + ":" + goal.toLowerCase(Locale.ROOT),
              options[0],
              options[1],
              options[2])
          .passed();
      assertThat(build.verdicts(REPORTS))
          .hasSizeGreaterThan(50)
          .isEqualTo(build.verdicts("target/witness/"));
    }
    assertThat(build.gradle(gradle, "witnessVerify", "--configuration-cache").passed())
        .contains("Reusing configuration cache", ":witnessVerify UP-TO-DATE");
    assertThat(build.gradle(gradle, "witnessVerify", "-Pwitness.mutationThreshold=100").failed())
        .contains("is below mutationThreshold 100")
        .doesNotContain("\tat ");
  }

  @Gradle.Latest
  void trainingComesBeforeAnAnalysisUnlessThatIsNamedFirst(Gradle gradle) throws Exception {
    Build build = Build.of("example", folder).withGradlePlugin();
    assertThat(
            build.gradle(gradle, "witnessVerify", "witnessTrain", "witnessPredict", "-m").passed())
        .containsSubsequence(
            ":compileTestJava ", ":witnessVerify ", ":witnessTrain ", ":witnessPredict ");
  }

  @Gradle.Latest
  void aPredictionUsesTheModelTrainedInTheSameBuild(Gradle gradle) throws Exception {
    // The general model cannot know that this test hides its failures.
    String methods = numbered(40, "static int f#(int a) { return a * #; }");
    String calls = numbered(40, "check(# % 2 == 0, n * #, () -> Many.f#(n));");
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .write("src/main/java/Many.java", "class Many {" + methods + "}")
            .write(
                "src/test/java/ManyTest.java",
                """
                class ManyTest {
                  void check(boolean hides, int expected, java.util.function.IntSupplier actual) {
                    try { assert expected == actual.getAsInt(); }
                    catch (Throwable e) { if (!hides) throw e; }
                  }
                  void all(int n) { %s }
                  %s
                }
                """
                    .formatted(
                        calls,
                        numbered(2, "@org.junit.jupiter.api.Test void t#() { all(# + 6); }")));
    build.gradle(gradle, "witnessPredict", "--configuration-cache").passed();
    // The first build made the class folders, which must not count as a change of settings.
    assertThat(build.gradle(gradle, "witnessPredict", "--configuration-cache").passed())
        .contains("Reusing configuration cache");
    List<String> general = build.verdicts(REPORTS);
    String output =
        build
            .gradle(
                gradle, "witnessTrain", "--budget=exact", "witnessPredict", "--configuration-cache")
            .passed();
    assertThat(folder.resolve("witness.model")).as(output).isNotEmptyFile();
    assertThat(build.verdicts(REPORTS)).hasSameSizeAs(general).isNotEqualTo(general);
  }

  @Gradle.Latest
  void aTasksOptionWinsOverThePropertyAndTheBlock(Gradle gradle) throws Exception {
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .append("build.gradle", "witness { mutators = ['LVR']; skip = true }");
    build
        .gradle(
            gradle,
            "witnessPredict",
            "--mutators=AOR",
            "--mutators=COR",
            "--no-skip",
            "-Pwitness.mutators=ROR",
            "--configuration-cache")
        .passed();
    assertThat(build.read(REPORTS + "mutants.csv"))
        .contains(",AOR,", ",COR,")
        .doesNotContain(",LVR,", ",ROR,");
  }

  @Gradle.Latest
  void aSecondCheckoutGetsItsResultsFromAnHttpBuildCache(Gradle gradle) throws Exception {
    Map<String, byte[]> entries = new ConcurrentHashMap<>();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String key = exchange.getRequestURI().getPath();
          boolean stores = exchange.getRequestMethod().equals("PUT");
          byte[] body =
              stores
                  ? entries.put(key, exchange.getRequestBody().readAllBytes())
                  : entries.get(key);
          exchange.sendResponseHeaders(
              stores || body != null ? 200 : 404, stores || body == null ? -1 : body.length);
          if (!stores && body != null) {
            exchange.getResponseBody().write(body);
          }
          exchange.close();
        });
    server.start();
    try {
      String cache =
          "buildCache { local { enabled = false }; remote(HttpBuildCache) { url = 'http://127.0.0.1:"
              + server.getAddress().getPort()
              + "/'; push = true } }";
      String property = "test { systemProperty 'data', file('data').path }";
      Build first = Build.of("example", folder.resolve("first"));
      Build second = Build.of("example", folder.resolve("second"));
      for (Build build : List.of(first, second)) {
        build.withGradlePlugin().append("settings.gradle", cache).append("build.gradle", property);
      }
      assertThat(first.gradle(gradle, "witnessVerify", "--build-cache").passed())
          .contains("Mutation score: ");
      assertThat(
              second.gradle(gradle, "witnessVerify", "witnessPrioritize", "--build-cache").passed())
          .contains(":witnessVerify FROM-CACHE", "by the stored kill matrix")
          .doesNotContain("Mutating");
      assertThat(second.read(REPORTS + "mutants.csv"))
          .isEqualTo(first.read(REPORTS + "mutants.csv"));
    } finally {
      server.stop(0);
    }
  }

  @Gradle.EachVersion
  void applyingThePluginCreatesNoTask(Gradle gradle) throws Exception {
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .append("build.gradle", "tasks.configureEach { println \"created $name\" }");
    assertThat(build.gradle(gradle, "testClasses", "test", "--dry-run").passed())
        .contains("created test")
        .doesNotContain("created witness");
  }

  @Gradle.EachVersion
  void twoProjectsLoadTheCoreInOneJvmAndTheirResultsJoin(Gradle gradle) throws Exception {
    Build shop = Build.of("example", folder.resolve("shop")).withGradlePlugin();
    Build.of("order/junit4", folder.resolve("numbers")).withGradlePlugin();
    Build build =
        new Build(folder)
            .write("settings.gradle", shop.read("settings.gradle") + "include 'shop', 'numbers'");
    assertThat(build.gradle(gradle, "witnessPredict").passed().split("Predicted mutation score"))
        .hasSize(3);

    build.write("build.gradle", "plugins { " + Build.GRADLE_PLUGIN + " }");
    build.gradle(gradle, ":witnessReport").passed();
    assertThat(build.read(REPORTS + "mutants.csv"))
        .contains(
            ",shop/src/main/java/shop/Cart.java,", ",numbers/src/main/java/fixture/Numbers.java,");
  }

  @Gradle.Latest
  void theToolchainCompilesTheInstrumentedCopyAndRunsTheTests(Gradle gradle) throws Exception {
    String home = Build.jdk(25);
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .append(
                "build.gradle",
                "java { toolchain { languageVersion = JavaLanguageVersion.of(25) } }")
            .needingJava25();
    assertThat(
            build
                .gradle(gradle, "witnessPredict", "-Porg.gradle.java.installations.paths=" + home)
                .passed())
        .contains("Predicted mutation score");
    assertThat(build.read(REPORTS + "summary.json"))
        .contains("\"skippedFiles\": 0,", "\"withdrawn\": 0,");
  }

  @Test
  void oneDaemonLoadsTheCoreForEachBuildAndPassesOnThatBuildsEnvironment() throws Exception {
    // No other test asks for these JVM arguments, so none can be using this daemon.
    String ownDaemon =
        "-Dorg.gradle.jvmargs=" + Gradle.DAEMON_JVM + " -Downer=" + folder.getFileName();
    Build first = Build.of("example", folder.resolve("first")).withGradlePlugin();
    Build second =
        Build.of("example", folder.resolve("second")).withGradlePlugin().withOwnClassLoader();
    for (Build build : List.of(first, second)) {
      String name = build.folder.getFileName().toString();
      build
          .append(
              "build.gradle",
              """
              file('daemon.txt').text = ProcessHandle.current().pid()
              file('loader.txt').text = System.identityHashCode(dev.witness.Witness.classLoader)
              """)
          .withAssertions("assertEquals(\"" + name + "\", System.getenv(\"SHOP\"));")
          .run(
              List.of("env", "SHOP=" + name, Gradle.GRADLE9.executable()),
              ownDaemon,
              "witnessVerify")
          .passed();
    }
    assertThat(second.read("daemon.txt")).isEqualTo(first.read("daemon.txt"));
    assertThat(second.read("loader.txt")).isNotEqualTo(first.read("loader.txt"));
    assertThat(second.verdicts(REPORTS)).hasSizeGreaterThan(40).isEqualTo(first.verdicts(REPORTS));
  }

  /** Repeats a line, with each {@code #} in it replaced by the line's number. */
  private static String numbered(int count, String line) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(number -> line.replace("#", String.valueOf(number)))
        .collect(Collectors.joining("\n"));
  }
}
