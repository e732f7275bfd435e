package dev.witness;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a release of Maven's Surefire plugin does by default. */
public final class SurefireVersion {
  /** The version that is assumed when the build names none. */
  public static final SurefireVersion USUAL = new SurefireVersion(3, 5);

  private static final Pattern NUMBERS = Pattern.compile("(\\d{1,4})\\.(\\d{1,4}).*");

  /** The first release with each setting that the releases still in use may lack. */
  private static final Map<String, SurefireVersion> INTRODUCED =
      Map.of(
          "surefire.includes", new SurefireVersion(3, 0),
          "surefire.excludes", new SurefireVersion(3, 0),
          "excludedEnvironmentVariables", new SurefireVersion(3, 0),
          "includeJUnit5Engines", new SurefireVersion(3, 0),
          "excludeJUnit5Engines", new SurefireVersion(3, 0),
          "additionalClasspathDependencies", new SurefireVersion(3, 2),
          "promoteUserPropertiesToSystemProperties", new SurefireVersion(3, 4));

  private final int major;
  private final int minor;

  private SurefireVersion(int major, int minor) {
    this.major = major;
    this.minor = minor;
  }

  /** Reads a version such as {@code 2.22.2} or {@code 3.0.0-M5}. */
  public static SurefireVersion of(String version) {
    Matcher numbers = NUMBERS.matcher(version);
    return numbers.matches()
        ? new SurefireVersion(
            Integer.parseInt(numbers.group(1)), Integer.parseInt(numbers.group(2)))
        : USUAL;
  }

  /** The patterns of test classes that apply if the POM has none. */
  public List<String> defaultIncludes() {
    List<String> includes =
        new ArrayList<>(List.of("**/Test*.java", "**/*Test.java", "**/*TestCase.java"));
    if (isAtLeast(2, 20)) {
      includes.add("**/*Tests.java");
    }
    return includes;
  }

  /** Whether this version runs the tests of a named module on the module path. */
  public boolean hasModulePath() {
    return isAtLeast(2, 21);
  }

  /** Whether this version has an element or a property. Maven ignores one that it lacks. */
  public boolean reads(String setting) {
    SurefireVersion first = INTRODUCED.get(setting);
    return first == null || isAtLeast(first.major, first.minor);
  }

  boolean hasPlatform() {
    return isAtLeast(2, 22);
  }

  boolean addsEngines() {
    return isAtLeast(3, 0);
  }

  boolean hasOnlyPlatform() {
    return isAtLeast(3, 6);
  }

  private boolean isAtLeast(int wantedMajor, int wantedMinor) {
    return major > wantedMajor || major == wantedMajor && minor >= wantedMinor;
  }
}
