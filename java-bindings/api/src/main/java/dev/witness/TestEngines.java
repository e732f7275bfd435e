package dev.witness;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/**
 * Works out which jars a project lacks to run its tests on the JUnit Platform, and which engines
 * its build would not start. The build tool resolves the jars, at versions that match the
 * project's.
 */
public final class TestEngines {
  /** The latest release of the Platform that runs on Java 8. */
  private static final String DEFAULT_PLATFORM = "1.14.4";

  private static final Map<String, Framework> PROVIDERS =
      Map.of(
          "surefire-junit3", Framework.JUNIT,
          "surefire-junit4", Framework.JUNIT,
          "surefire-junit47", Framework.JUNIT,
          "surefire-testng", Framework.TESTNG,
          "surefire-junit-platform", Framework.PLATFORM,
          "junit-platform-surefire-provider", Framework.PLATFORM);
  private static final Map<Part, String> ENGINE_IDS =
      Map.of(
          Part.JUPITER, "junit-jupiter",
          Part.VINTAGE, "junit-vintage",
          Part.TESTNG_ENGINE, "testng");

  /** How the build runs its tests. */
  public enum Framework {
    /** The build uses the Platform if it is there, else TestNG if it is there, else JUnit 4. */
    DETECT,
    PLATFORM,
    /** The build uses JUnit 3 or 4. */
    JUNIT,
    TESTNG
  }

  /** A library that tests may need, which is recognised by one of its classes. */
  private enum Part {
    COMMONS("org/junit/platform/commons/JUnitException"),
    ENGINE_API("org/junit/platform/engine/TestEngine"),
    LAUNCHER("org/junit/platform/launcher/Launcher"),
    PLATFORM_RUNNER("org/junit/platform/runner/JUnitPlatform"),
    OPENTEST("org/opentest4j/AssertionFailedError"),
    JUPITER_API("org/junit/jupiter/api/Test"),
    JUPITER("org/junit/jupiter/engine/JupiterTestEngine"),
    VINTAGE("org/junit/vintage/engine/VintageTestEngine"),
    JUNIT("junit/framework/TestCase"),
    JUNIT_4_12("org/junit/runners/model/TestTimedOutException"),
    HAMCREST("org/hamcrest/SelfDescribing"),
    HAMCREST_1_3("org/hamcrest/core/CombinableMatcher$CombinableBothMatcher"),
    TESTNG("org/testng/TestNG"),
    TESTNG_6_14_3("org/testng/internal/RuntimeBehavior"),
    TESTNG_JUNIT_MODE("org/testng/junit/JUnit4TestRunner"),
    JCOMMANDER("com/beust/jcommander/ParameterException"),
    TESTNG_ENGINE("org/junit/support/testng/engine/TestNGTestEngine");

    final String entry;

    Part(String type) {
      entry = type + ".class";
    }
  }

  private final List<Path> classpath;
  private final Map<Part, Path> jars = new EnumMap<>(Part.class);
  private final Map<Part, String> versions = new EnumMap<>(Part.class);
  private final Set<Framework> frameworks = EnumSet.noneOf(Framework.class);
  private boolean addsJupiter = true;

  private TestEngines(Collection<Path> testClasspath) {
    classpath = new ArrayList<>(testClasspath);
    classpath.forEach(this::inspect);
  }

  /** Finds the engines of a build that names its framework. */
  public static TestEngines of(Collection<Path> testClasspath, Framework framework) {
    TestEngines engines = new TestEngines(testClasspath);
    engines.frameworks.add(framework == Framework.DETECT ? engines.detect() : framework);
    return engines;
  }

  /**
   * Finds the engines that run what Surefire would.
   *
   * @param pluginDependencies the artifact ids of the dependencies that the POM gives the plugin
   * @param pluginJars those dependencies and theirs, less Surefire's own and the project's
   * @param allowsJUnitMode whether TestNG's provider may hand JUnit's tests to TestNG
   */
  public static TestEngines asSurefire(
      Collection<Path> testClasspath,
      SurefireVersion version,
      Collection<String> pluginDependencies,
      Collection<Path> pluginJars,
      boolean allowsJUnitMode) {
    TestEngines engines = new TestEngines(testClasspath);
    TestEngines plugin = new TestEngines(pluginJars);
    if (plugin.has(Part.ENGINE_API) || ENGINE_IDS.keySet().stream().anyMatch(plugin::has)) {
      engines.classpath.addAll(pluginJars);
      pluginJars.forEach(engines::inspect);
      engines.addsJupiter = false;
    }
    pluginDependencies.stream()
        .filter(PROVIDERS::containsKey)
        .forEach(provider -> engines.frameworks.add(PROVIDERS.get(provider)));
    if (engines.frameworks.isEmpty()) {
      engines.chooseProvider(version, allowsJUnitMode);
    }
    return engines;
  }

  /**
   * Lists the jars to add, as {@code group:artifact:version}. Resolve them without their
   * dependencies.
   */
  public static List<String> missing(Collection<Path> testClasspath, Framework framework) {
    return of(testClasspath, framework).missing();
  }

  /**
   * Lists the jars to add, like {@link #missing(Collection, Framework)}. They go before the class
   * path, and so win over it.
   */
  public List<String> missing() {
    List<String> missing = new ArrayList<>();
    String platform = versions.getOrDefault(Part.COMMONS, DEFAULT_PLATFORM);
    String jupiter = platform.replaceFirst("^1\\.", "5.");
    need(Part.COMMONS, "org.junit.platform:junit-platform-commons:" + platform, missing);
    need(Part.ENGINE_API, "org.junit.platform:junit-platform-engine:" + platform, missing);
    need(Part.LAUNCHER, "org.junit.platform:junit-platform-launcher:" + platform, missing);
    need(Part.OPENTEST, "org.opentest4j:opentest4j:1.3.0", missing);
    if (runs(Framework.PLATFORM) && addsJupiter && has(Part.JUPITER_API)) {
      need(Part.JUPITER, "org.junit.jupiter:junit-jupiter-engine:" + jupiter, missing);
    }
    if (runs(Framework.TESTNG)) {
      need(Part.TESTNG_ENGINE, "org.junit.support:testng-engine:1.0.6", missing);
      // This is the oldest TestNG that the engine takes, and so the nearest to the project's own.
      need(Part.TESTNG_6_14_3, "org.testng:testng:6.14.3", missing);
      if (!has(Part.TESTNG_6_14_3)) {
        need(Part.JCOMMANDER, "com.beust:jcommander:1.72", missing);
      }
    }
    if (runs(Framework.JUNIT)) {
      need(Part.VINTAGE, "org.junit.vintage:junit-vintage-engine:" + jupiter, missing);
      // Vintage needs JUnit 4.12, which also runs tests written for any older one.
      need(Part.JUNIT_4_12, "junit:junit:4.13.2", missing);
      Part hamcrest = has(Part.JUNIT_4_12) ? Part.HAMCREST : Part.HAMCREST_1_3;
      need(hamcrest, "org.hamcrest:hamcrest-core:1.3", missing);
    }
    return missing;
  }

  /** Whether the class path has a test framework. Without one there are no tests to run. */
  public boolean hasFramework() {
    return has(Part.COMMONS) || has(Part.JUNIT) || has(Part.TESTNG);
  }

  /** Whether the build starts this framework itself, and not through an engine. */
  public boolean runs(Framework framework) {
    return frameworks.contains(framework);
  }

  /**
   * Returns the test class path without the engines that would run tests which the build does not.
   */
  public List<Path> classpath() {
    return classpath(engine -> true);
  }

  /**
   * Does what {@link #classpath()} does, for a build that also chooses among the Platform's engines
   * by their ids.
   */
  public List<Path> classpath(Predicate<String> wantedEngine) {
    List<Path> entries = new ArrayList<>(classpath);
    ENGINE_IDS.forEach(
        (engine, id) -> {
          boolean isUsed =
              runs(Framework.PLATFORM) && wantedEngine.test(id)
                  || engine == Part.VINTAGE && runs(Framework.JUNIT)
                  || engine == Part.TESTNG_ENGINE && runs(Framework.TESTNG);
          // A jar that bundles the whole Platform has to stay.
          if (has(engine) && !isUsed && !jars.get(engine).equals(jars.get(Part.COMMONS))) {
            entries.remove(jars.get(engine));
          }
        });
    return entries;
  }

  private Framework detect() {
    if (has(Part.JUPITER_API) || has(Part.ENGINE_API)) {
      return Framework.PLATFORM;
    }
    return has(Part.TESTNG) ? Framework.TESTNG : Framework.JUNIT;
  }

  private void chooseProvider(SurefireVersion version, boolean allowsJUnitMode) {
    boolean hasOthers = has(Part.JUNIT) || has(Part.TESTNG);
    // Where an old Surefire would run no test at all, the Platform's are still worth running.
    if (detect() == Framework.PLATFORM && (version.hasPlatform() || !hasOthers)) {
      frameworks.add(Framework.PLATFORM);
      boolean completesEngines =
          version.addsEngines() && addsJupiter && has(Part.JUPITER_API) && !has(Part.JUPITER);
      if (has(Part.JUNIT) && (completesEngines || has(Part.PLATFORM_RUNNER))) {
        frameworks.add(Framework.JUNIT);
      }
    } else if (has(Part.TESTNG)) {
      frameworks.add(Framework.TESTNG);
      if (has(Part.JUNIT) && allowsJUnitMode && has(Part.TESTNG_JUNIT_MODE)) {
        frameworks.add(Framework.JUNIT);
      }
    } else {
      frameworks.add(Framework.JUNIT);
      if (has(Part.PLATFORM_RUNNER)) {
        // Vintage leaves the classes that have this runner to their own engines.
        frameworks.add(Framework.PLATFORM);
      }
    }
    if (version.hasOnlyPlatform() && has(Part.JUNIT)) {
      frameworks.add(Framework.JUNIT);
    }
    if (version.hasOnlyPlatform() && has(Part.TESTNG)) {
      frameworks.add(Framework.TESTNG);
    }
  }

  private boolean has(Part part) {
    return jars.containsKey(part);
  }

  private void need(Part part, String coordinates, List<String> missing) {
    if (!has(part)) {
      missing.add(coordinates);
    }
  }

  /**
   * Notes which parts a class path entry holds. This method does not first ask whether the entry is
   * a file, because Gradle would record the answer, and drop its configuration cache once the build
   * had made the entry.
   */
  private void inspect(Path path) {
    try (JarFile jar = new JarFile(path.toFile(), false)) {
      for (Part part : Part.values()) {
        if (jar.getEntry(part.entry) != null && jars.putIfAbsent(part, path) == null) {
          Manifest manifest = jar.getManifest();
          String version =
              manifest == null
                  ? null
                  : manifest.getMainAttributes().getValue("Implementation-Version");
          if (version != null && !version.isEmpty()) {
            versions.put(part, version);
          }
        }
      }
    } catch (IOException notAJar) {
      // The entry is a folder of classes, or something that the JVM passes over too.
    }
  }
}
