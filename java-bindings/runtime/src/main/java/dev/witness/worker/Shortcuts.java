package dev.witness.worker;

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
 * test does. Anything that is not plainly understood gets no shortcut.
 */
final class Shortcuts {
  private static final Pattern JUPITER =
      Pattern.compile(
          "\\[engine:junit-jupiter]/\\[class:([^]%]+)]/"
              + "\\[(?:method:([^]%(]+)\\(\\)|test-template:([^]%(]+)\\([^]]+\\))]");
  private static final Pattern VINTAGE =
      Pattern.compile("\\[engine:junit-vintage]/\\[runner:([^]%]+)]/\\[test:([^]%(]+)\\(\\1\\)]");

  /** One test with its set-up and tear-down. */
  interface Test {
    /** Throws the first failure. A failed assumption is none. */
    void run() throws Throwable;
  }

  /** Thrown by a test that turns out to need the Platform after all. */
  static final class NotPlain extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Set<String> refused = new HashSet<>();
  private final boolean plainJupiter;
  private final Map<ClassLoader, Map<String, Optional<Test>>> known = new HashMap<>();

  Shortcuts(boolean plainJupiter) {
    this.plainJupiter = plainJupiter;
  }

  /** Null if the test needs the Platform. No class is initialised. */
  Test find(List<String> uniqueIds, ClassLoader loader) {
    if (uniqueIds.size() != 1 || refused.contains(uniqueIds.get(0))) {
      return null;
    }
    return known
        .computeIfAbsent(loader, unused -> new HashMap<>())
        .computeIfAbsent(uniqueIds.get(0), id -> Optional.ofNullable(make(id, loader)))
        .orElse(null);
  }

  /** False if the test must still run, on the Platform. */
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
