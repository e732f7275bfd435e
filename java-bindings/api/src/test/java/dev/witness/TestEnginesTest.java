package dev.witness;

import static org.assertj.core.api.Assertions.assertThat;

import dev.witness.TestEngines.Framework;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TestEnginesTest {
  private static final Map<String, String> MARKERS =
      Map.of(
          "api", "org/junit/jupiter/api/Test",
          "jupiter", "org/junit/jupiter/engine/JupiterTestEngine",
          "runner", "org/junit/platform/runner/JUnitPlatform",
          "junit", "junit/framework/TestCase",
          "testng", "org/testng/TestNG",
          "junitMode", "org/testng/junit/JUnit4TestRunner");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "2.12.4,   api jupiter junit,        , JUNIT,          false",
    "2.12.4,   api jupiter,              , PLATFORM,       true",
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
    "junit testng, testng-engine testng jcommander"
  })
  void whatTheClassPathLacksIsAskedFor(String jars, String engines) throws IOException {
    String platform =
        "junit-platform-commons junit-platform-engine junit-platform-launcher opentest4j ";
    assertThat(TestEngines.missing(classpath(jars), Framework.DETECT))
        .extracting(coordinates -> coordinates.split(":")[1])
        .containsExactly((platform + engines).split(" "));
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
