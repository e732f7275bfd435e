package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.TestEngines.Framework;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TestEnginesTest {
  private static final Map<String, String> MARKERS =
      Map.ofEntries(
          Map.entry("platform", "org/junit/platform/engine/TestEngine"),
          Map.entry("commons", "org/junit/platform/commons/JUnitException"),
          Map.entry("api", "org/junit/jupiter/api/Test"),
          Map.entry("jupiter", "org/junit/jupiter/engine/JupiterTestEngine"),
          Map.entry("vintage", "org/junit/vintage/engine/VintageTestEngine"),
          Map.entry("runner", "org/junit/platform/runner/JUnitPlatform"),
          Map.entry("junit", "junit/framework/TestCase"),
          Map.entry("junit412", "org/junit/runners/model/TestTimedOutException"),
          Map.entry("hamcrest11", "org/hamcrest/SelfDescribing"),
          Map.entry("testng", "org/testng/TestNG"),
          Map.entry("testng7", "org/testng/internal/RuntimeBehavior"),
          Map.entry("ngEngine", "org/junit/support/testng/engine/TestNGTestEngine"),
          Map.entry("junitMode", "org/testng/junit/JUnit4TestRunner"));

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "2.12.4,   api jupiter junit,        , JUNIT,          false",
    "2.12.4,   api jupiter,              , PLATFORM,       true",
    "2.12.4,   api jupiter testng,       , TESTNG,         false",
    "2.22.2,   api junit,                , PLATFORM,       false",
    "3.5.4,    platform junit,           , PLATFORM,       false",
    "3.5.4,    api,                      , PLATFORM,       false",
    "3.5.4,    junit runner,             , PLATFORM JUNIT, false",
    "3.5.4,    testng junitMode,         , TESTNG,         false",
    "3.6.0,    api jupiter,              , PLATFORM,       true",
    "2.22.2,   api jupiter junit testng, , PLATFORM,       true",
    "3.0.0-M5, api junit,                , PLATFORM JUNIT, false",
    "3.5.4,    api jupiter junit runner, , PLATFORM JUNIT, true",
    "3.5.4,    junit testng junitMode,   , JUNIT TESTNG,   false",
    "3.5.4,    junit testng,             , TESTNG,         false",
    "3.6.0,    api jupiter junit testng, , PLATFORM JUNIT TESTNG, true",
    "3.5.4,    api jupiter junit testng, surefire-junit47 surefire-testng, JUNIT TESTNG, false"
  })
  void surefiresChoiceFollowsItsVersionAndProviders(
      String version, String jars, String providers, String expected, boolean keepsJupiter)
      throws IOException {
    TestEngines engines =
        TestEngines.asSurefire(
            classpath(jars),
            SurefireVersion.of(version),
            providers == null ? List.of() : List.of(providers.split(" ")),
            List.of(),
            true);
    assertThat(Stream.of(Framework.values()).filter(engines::runs).map(Framework::name))
        .containsExactly(expected.split(" "));
    assertThat(engines.classpath().contains(folder.resolve("jupiter"))).isEqualTo(keepsJupiter);
  }

  @ParameterizedTest
  @CsvSource({
    "api,          junit-jupiter-engine",
    "api jupiter,  ''",
    "junit,        junit-vintage-engine junit hamcrest-core",
    "junit hamcrest11,          junit-vintage-engine junit hamcrest-core",
    "junit junit412 hamcrest11, junit-vintage-engine",
    "testng testng7,            testng-engine",
    "junit testng, testng-engine testng jcommander"
  })
  void whatTheClassPathLacksIsAskedFor(String jars, String engines) throws IOException {
    String platform =
        "junit-platform-commons junit-platform-engine junit-platform-launcher opentest4j ";
    assertThat(TestEngines.missing(classpath(jars), Framework.DETECT))
        .extracting(coordinates -> coordinates.split(":")[1])
        .containsExactly((platform + engines).split(" "));
  }

  @Test
  void whatIsAskedForMatchesTheProjectsPlatform() throws IOException {
    List<Path> classpath = classpath("api");
    classpath.add(
        Described.jar(
            folder.resolve("commons"),
            Map.of(
                MARKERS.get("commons") + ".class",
                new byte[0],
                "META-INF/MANIFEST.MF",
                "Implementation-Version: 1.9.3\n".getBytes(StandardCharsets.UTF_8))));
    assertThat(TestEngines.missing(classpath, Framework.DETECT))
        .contains(
            "org.junit.platform:junit-platform-launcher:1.9.3",
            "org.junit.jupiter:junit-jupiter-engine:5.9.3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"platform", "vintage"})
  void enginesThatThePomGivesSurefireAreTheOnlyOnes(String given) throws IOException {
    TestEngines engines =
        TestEngines.asSurefire(
            classpath("api junit"), SurefireVersion.USUAL, List.of(), classpath(given), true);
    assertThat(engines.classpath()).contains(folder.resolve(given));
    assertThat(engines.runs(Framework.JUNIT)).isFalse();
    assertThat(engines.missing()).noneMatch(jar -> jar.contains("jupiter"));
  }

  @Test
  void testNgRunsNoJUnitTestsIfThePomForbidsIt() throws IOException {
    TestEngines engines =
        TestEngines.asSurefire(
            classpath("junit testng junitMode"),
            SurefireVersion.USUAL,
            List.of(),
            List.of(),
            false);
    assertThat(Stream.of(Framework.values()).filter(engines::runs))
        .containsExactly(Framework.TESTNG);
  }

  @ParameterizedTest
  @CsvSource({
    "PLATFORM, junit-jupiter, jupiter",
    "PLATFORM, testng,        ngEngine",
    "JUNIT,    junit-jupiter, vintage",
    "TESTNG,   junit-jupiter, ngEngine"
  })
  void enginesThatTheBuildDoesNotStartLeaveTheClassPath(
      Framework framework, String wanted, String kept) throws IOException {
    assertThat(
            TestEngines.of(classpath("jupiter vintage ngEngine"), framework)
                .classpath(wanted::equals))
        .containsExactly(folder.resolve(kept));
  }

  @Test
  void aJarThatBundlesThePlatformStaysAndSoDoEntriesThatAreNoJars() throws IOException {
    Path all =
        Described.jar(
            folder.resolve("all"),
            Map.of(
                MARKERS.get("commons") + ".class",
                new byte[0],
                MARKERS.get("jupiter") + ".class",
                new byte[0]));
    List<Path> classpath = List.of(folder, folder.resolve("absent"), all);
    assertThat(TestEngines.of(classpath, Framework.JUNIT).classpath()).isEqualTo(classpath);
  }

  @ParameterizedTest
  @CsvSource({
    "commons, true",
    "junit, true",
    "testng, true",
    "commons junit testng, true",
    "hamcrest11, false"
  })
  void anyOfTheThreeIsAFramework(String jars, boolean expected) throws IOException {
    assertThat(TestEngines.of(classpath(jars), Framework.DETECT).hasFramework())
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "2.19.1, false, false",
    "2.20, true, false",
    "2.21.0, true, true",
    "RELEASE, true, true"
  })
  void surefiresDefaultsFollowItsVersion(String version, boolean plural, boolean modules) {
    SurefireVersion surefire = SurefireVersion.of(version);
    assertThat(surefire.defaultIncludes().contains("**/*Tests.java")).isEqualTo(plural);
    assertThat(surefire.hasModulePath()).isEqualTo(modules);
  }

  private List<Path> classpath(String jars) throws IOException {
    List<Path> classpath = new ArrayList<>();
    for (String name : jars.split(" ")) {
      classpath.add(
          Described.jar(folder.resolve(name), Map.of(MARKERS.get(name) + ".class", new byte[0])));
    }
    return classpath;
  }
}
