package dev.witness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.jar.Manifest;

/**
 * Works out which jars a project lacks to run its tests on the JUnit Platform. The build tool
 * resolves them, at the versions that match the project's own.
 */
public final class TestEngines {
  /** The last line of the Platform that runs on Java 8. */
  private static final String DEFAULT_PLATFORM = "1.14.4";

  /** How the build runs its tests. */
  public enum Framework {
    /**
     * As Surefire chooses: the Platform if it is there, else TestNG if it is there, else JUnit 4.
     */
    DETECT,
    PLATFORM,
    /** JUnit 3 or 4. */
    JUNIT,
    TESTNG
  }

  private enum Part {
    COMMONS("org/junit/platform/commons/JUnitException"),
    ENGINE_API("org/junit/platform/engine/TestEngine"),
    LAUNCHER("org/junit/platform/launcher/Launcher"),
    OPENTEST("org/opentest4j/AssertionFailedError"),
    JUPITER_API("org/junit/jupiter/api/Test"),
    JUPITER("org/junit/jupiter/engine/JupiterTestEngine"),
    VINTAGE("org/junit/vintage/engine/VintageTestEngine"),
    JUNIT_4_12("org/junit/runners/model/TestTimedOutException"),
    HAMCREST("org/hamcrest/SelfDescribing"),
    TESTNG("org/testng/TestNG"),
    TESTNG_ENGINE("org/junit/support/testng/engine/TestNGTestEngine");

    final String entry;

    Part(String type) {
      entry = type + ".class";
    }
  }

  private final Map<Part, String> versions = new EnumMap<>(Part.class);
  private final List<String> missing = new ArrayList<>();

  private TestEngines() {}

  /**
   * The jars to add, as {@code group:artifact:version}, to be resolved without their dependencies.
   */
  public static List<String> missing(Collection<Path> testClasspath, Framework framework) {
    TestEngines engines = new TestEngines();
    testClasspath.stream().filter(Files::isRegularFile).forEach(engines::inspect);
    engines.complete(framework == Framework.DETECT ? engines.detect() : framework);
    return engines.missing;
  }

  private Framework detect() {
    if (versions.containsKey(Part.JUPITER_API) || versions.containsKey(Part.ENGINE_API)) {
      return Framework.PLATFORM;
    }
    return versions.containsKey(Part.TESTNG) ? Framework.TESTNG : Framework.JUNIT;
  }

  private void complete(Framework framework) {
    String found = versions.getOrDefault(Part.COMMONS, "");
    String platform = found.isEmpty() ? DEFAULT_PLATFORM : found;
    String jupiter = platform.replaceFirst("^1\\.", "5.");
    need(Part.COMMONS, "org.junit.platform:junit-platform-commons:" + platform);
    need(Part.ENGINE_API, "org.junit.platform:junit-platform-engine:" + platform);
    need(Part.LAUNCHER, "org.junit.platform:junit-platform-launcher:" + platform);
    need(Part.OPENTEST, "org.opentest4j:opentest4j:1.3.0");
    if (framework == Framework.TESTNG) {
      need(Part.TESTNG_ENGINE, "org.junit.support:testng-engine:1.0.6");
    } else if (framework == Framework.JUNIT) {
      need(Part.VINTAGE, "org.junit.vintage:junit-vintage-engine:" + jupiter);
      // Vintage needs JUnit 4.12, which also runs tests written for any older one.
      need(Part.JUNIT_4_12, "junit:junit:4.13.2");
      need(Part.HAMCREST, "org.hamcrest:hamcrest-core:1.3");
    } else if (versions.containsKey(Part.JUPITER_API)) {
      need(Part.JUPITER, "org.junit.jupiter:junit-jupiter-engine:" + jupiter);
    }
  }

  private void need(Part part, String coordinates) {
    if (!versions.containsKey(part)) {
      missing.add(coordinates);
    }
  }

  private void inspect(Path path) {
    try (JarFile jar = new JarFile(path.toFile(), false)) {
      for (Part part : Part.values()) {
        if (jar.getEntry(part.entry) != null) {
          Manifest manifest = jar.getManifest();
          String version =
              manifest == null
                  ? null
                  : manifest.getMainAttributes().getValue("Implementation-Version");
          versions.putIfAbsent(part, version == null ? "" : version);
        }
      }
    } catch (IOException notAJar) {
      // The JVM passes over such an entry too.
    }
  }
}
