package dev.witness.worker;

import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs plain tests without the JUnit Platform, whose discovery costs a hundred times what a typical
 * test does. A test is plain if {@link PlainJupiterTest} or {@link PlainVintageTest} fully
 * understands how it runs. Any other test gets no shortcut.
 */
final class Shortcuts {
  private static final Pattern JUPITER =
      Pattern.compile(
          "\\[engine:junit-jupiter]/\\[class:([^]%]+)]/"
              + "\\[(?:method:([^]%(]+)\\(\\)|test-template:([^]%(]+)\\([^]]+\\))]");
  private static final Pattern VINTAGE =
      Pattern.compile("\\[engine:junit-vintage]/\\[runner:([^]%]+)]/\\[test:([^]%(]+)\\(\\1\\)]");

  /** The shortcut for one test, with its set-up and tear-down. */
  interface Test {
    /** Runs the test and throws its first failure. A failed assumption does not count as one. */
    void run() throws Throwable;
  }

  /** A shortcut throws this if its test turns out to need the Platform after all. */
  static final class NotPlain extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Set<String> refused = new HashSet<>();
  private final boolean allowed;
  private final boolean plainJupiter;
  private final Map<ClassLoader, Map<String, Optional<Test>>> known = new HashMap<>();

  Shortcuts(Platform platform) throws IOException {
    allowed = !Platform.hasListeners();
    plainJupiter = !platform.customisesJupiter();
  }

  /**
   * Returns the shortcut for a test, or null if the test needs the Platform. It initialises no
   * class.
   */
  Test find(List<String> uniqueIds, ClassLoader loader) {
    if (!allowed || uniqueIds.size() != 1 || refused.contains(uniqueIds.get(0))) {
      return null;
    }
    return known
        .computeIfAbsent(loader, unused -> new HashMap<>())
        .computeIfAbsent(uniqueIds.get(0), id -> Optional.ofNullable(make(id, loader)))
        .orElse(null);
  }

  /** Runs a shortcut. Returns false if the test must be run again, on the Platform. */
  boolean run(Test test, List<String> uniqueIds) throws Throwable {
    try {
      test.run();
      return true;
    } catch (NotPlain e) {
      refused.addAll(uniqueIds);
      return false;
    }
  }

  void forget(ClassLoader loader) {
    known.remove(loader);
  }

  private Test make(String uniqueId, ClassLoader loader) {
    Matcher jupiter = JUPITER.matcher(uniqueId);
    Matcher vintage = VINTAGE.matcher(uniqueId);
    try {
      if (jupiter.matches() && plainJupiter) {
        boolean parameterized = jupiter.group(2) == null;
        return PlainJupiterTest.of(
            Class.forName(jupiter.group(1), false, loader),
            jupiter.group(parameterized ? 3 : 2),
            parameterized);
      }
      return vintage.matches()
          ? PlainVintageTest.of(Class.forName(vintage.group(1), false, loader), vintage.group(2))
          : null;
    } catch (ReflectiveOperationException | LinkageError | RuntimeException notPlain) {
      return null;
    }
  }
}
