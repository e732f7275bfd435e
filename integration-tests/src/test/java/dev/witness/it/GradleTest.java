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

class GradleTest {
  private static final String REPORTS = "build/reports/witness/";

  @TempDir Path folder;

  @Test
  void bothToolsGiveTheSameMutantsAndVerdicts() throws Exception {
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
      build.gradle("witness" + goal, "--configuration-cache").passed();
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
    assertThat(build.gradle("witnessVerify", "--configuration-cache").passed())
        .contains("Reusing configuration cache", ":witnessVerify UP-TO-DATE");
    assertThat(build.gradle("witnessVerify", "-Pwitness.mutationThreshold=100").failed())
        .contains("is below mutationThreshold 100")
        .doesNotContain("\tat ");
  }

  @Test
  void trainingComesBeforeAnAnalysisUnlessThatIsNamedFirst() throws Exception {
    Build build = Build.of("example", folder).withGradlePlugin();
    assertThat(build.gradle("witnessVerify", "witnessTrain", "witnessPredict", "-m").passed())
        .containsSubsequence(
            ":compileTestJava ", ":witnessVerify ", ":witnessTrain ", ":witnessPredict ");
  }

  @Test
  void aPredictionUsesTheModelTrainedInTheSameBuild() throws Exception {
    // No shipped model can know that this test hides its failures.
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
    build.gradle("witnessPredict", "--configuration-cache").passed();
    // The first build made the class folders, which must not count as a change of settings.
    assertThat(build.gradle("witnessPredict", "--configuration-cache").passed())
        .contains("Reusing configuration cache");
    List<String> shipped = build.verdicts(REPORTS);
    String output =
        build
            .gradle("witnessTrain", "--budget=exact", "witnessPredict", "--configuration-cache")
            .passed();
    assertThat(folder.resolve("witness.model")).as(output).isNotEmptyFile();
    assertThat(build.verdicts(REPORTS)).hasSameSizeAs(shipped).isNotEqualTo(shipped);
  }

  @Test
  void aTasksOptionWinsOverThePropertyAndTheBlock() throws Exception {
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .append("build.gradle", "witness { mutators = ['LVR']; skip = true }");
    build
        .gradle(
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

  @Test
  void aSecondCheckoutGetsItsResultsFromAnHttpBuildCache() throws Exception {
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
      Build first =
          Build.of("example", folder.resolve("first"))
              .withGradlePlugin()
              .append("settings.gradle", cache)
              .append("build.gradle", property);
      Build second =
          Build.of("example", folder.resolve("second"))
              .withGradlePlugin()
              .append("settings.gradle", cache)
              .append("build.gradle", property);
      assertThat(first.gradle("witnessVerify", "--build-cache").passed())
          .contains("Mutation score: ");
      assertThat(second.gradle("witnessVerify", "witnessPrioritize", "--build-cache").passed())
          .contains(":witnessVerify FROM-CACHE", "by the stored kill matrix")
          .doesNotContain("Mutating");
      assertThat(second.read(REPORTS + "mutants.csv"))
          .isEqualTo(first.read(REPORTS + "mutants.csv"));
    } finally {
      server.stop(0);
    }
  }

  @Test
  void applyingThePluginCreatesNoTask() throws Exception {
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .append("build.gradle", "tasks.configureEach { println \"created $name\" }");
    assertThat(build.gradle("testClasses", "test", "--dry-run").passed())
        .contains("created test")
        .doesNotContain("created witness");
  }

  @Test
  void twoProjectsLoadTheCoreInOneJvmAndTheirResultsJoin() throws Exception {
    Build shop = Build.of("example", folder.resolve("shop")).withGradlePlugin();
    Build.of("order/junit4", folder.resolve("numbers")).withGradlePlugin();
    Build build =
        new Build(folder)
            .write("settings.gradle", shop.read("settings.gradle") + "include 'shop', 'numbers'");
    assertThat(build.gradle("witnessPredict").passed().split("Predicted mutation score"))
        .hasSize(3);

    build.write("build.gradle", "plugins { id 'dev.witness' version '" + Build.VERSION + "' }");
    build.gradle(":witnessReport").passed();
    assertThat(build.read(REPORTS + "mutants.csv"))
        .contains(
            ",shop/src/main/java/shop/Cart.java,", ",numbers/src/main/java/fixture/Numbers.java,");
  }

  @Test
  void theToolchainCompilesTheCopyAndRunsTheTests() throws Exception {
    String home = Build.jdk(25);
    Build build =
        Build.of("example", folder)
            .withGradlePlugin()
            .append(
                "build.gradle",
                "java { toolchain { languageVersion = JavaLanguageVersion.of(25) } }")
            .edit(
                "src/main/java/shop/Cart.java", "import java.util.Map;", "import module java.base;")
            .edit(
                "src/test/java/shop/CartTest.java",
                "cart.add(\"pot\", 9000, 1);",
                "cart.add(\"pot\", 9000, 1); assertEquals(25, Runtime.version().feature());");
    assertThat(
            build
                .gradle("witnessPredict", "-Porg.gradle.java.installations.paths=" + home)
                .passed())
        .contains("Predicted mutation score");
    assertThat(build.read(REPORTS + "summary.json"))
        .contains("\"skippedFiles\": 0,", "\"withdrawn\": 0,");
  }

  private static String numbered(int count, String line) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(number -> line.replace("#", String.valueOf(number)))
        .collect(Collectors.joining("\n"));
  }
}
