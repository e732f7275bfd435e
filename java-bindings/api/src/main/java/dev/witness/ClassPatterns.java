package dev.witness;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;

/**
 * Matches the patterns by which builds choose test classes and sources. This is the only place that
 * does so, and the core is sent the outcome.
 *
 * <p>As in Surefire, a pattern is an Ant pattern that names a class, a class file or a source file,
 * or it is {@code %regex[...]} over the path of a class file.
 */
final class ClassPatterns {
  static final String REGEX = "%regex[";

  private ClassPatterns() {}

  /**
   * Returns the sorted binary names of the chosen classes in these folders. An entry may hold
   * several patterns between commas, and {@code !} turns an include into an exclude.
   */
  static Set<String> testClasses(List<Path> folders, List<String> includes, List<String> excludes) {
    List<String> included = new ArrayList<>();
    List<String> excluded = split(excludes);
    for (String pattern : split(includes)) {
      (pattern.startsWith("!") ? excluded : included).add(pattern.replaceFirst("^!", ""));
    }
    return folders.stream()
        .filter(Files::isDirectory)
        .flatMap(folder -> ClassFiles.in(folder).stream())
        .filter(filter("the test", included, excluded))
        .map(name -> name.replace('/', '.'))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Returns the paths of the Java files under these roots that the patterns leave out. */
  static Set<String> excludedSources(
      List<Path> roots, List<String> includes, List<String> excludes) {
    Set<String> excluded = new TreeSet<>();
    if (includes.isEmpty() && excludes.isEmpty()) {
      return excluded;
    }
    Predicate<String> isCompiled = filter("the compiler's", includes, excludes);
    Set<Path> seen = new TreeSet<>();
    for (Path root : roots) {
      for (String name : Folders.files(root)) {
        // Where one root lies inside another, a file is named from the first that holds it.
        if (name.endsWith(".java")
            && seen.add(root.resolve(name))
            && !isCompiled.test(name.substring(0, name.lastIndexOf('.')))) {
          excluded.add(root.resolve(name).toString());
        }
      }
    }
    return excluded;
  }

  /**
   * Turns one pattern into a test of names such as {@code a/b/C}.
   *
   * @throws PatternSyntaxException if the pattern is a broken regular expression
   */
  static Predicate<String> compile(String pattern) {
    Pattern regex =
        Pattern.compile(
            isRegex(pattern)
                ? pattern.substring(REGEX.length(), pattern.length() - 1)
                : "(?:.+/)?" + glob(path(pattern.replace('\\', '/'))) + "\\.class");
    return name -> regex.matcher(name + ".class").matches();
  }

  static boolean isRegex(String pattern) {
    return pattern.startsWith(REGEX) && pattern.endsWith("]");
  }

  /** Makes a regular expression, in which only {@code **} matches across folders. */
  static String glob(String pattern) {
    return pattern
        .replaceAll("[\\p{Punct}&&[^/]]", "\\\\$0")
        .replace("\\*\\*/", "(?:.+/)?")
        .replace("\\*\\*", ".*")
        .replace("\\*", "[^/]*")
        .replace("\\?", "[^/]");
  }

  /** Turns an Ant pattern into a glob over relative paths that have no extension. */
  private static String path(String pattern) {
    // "a.b.*" is a package, while "a/Foo.*" is a file with any extension.
    String stem =
        pattern.replaceFirst(
            pattern.contains("/") ? "\\.(java|class|\\*)$" : "\\.(java|class)$", "");
    String path = stem.contains("/") ? stem : stem.replace('.', '/');
    return (path.endsWith("/") ? path + "**" : path).replaceFirst("^/+", "");
  }

  /** If there are no includes, every name is included. */
  private static Predicate<String> filter(
      String owner, List<String> includes, List<String> excludes) {
    Predicate<String> included = any(owner + " includes", includes);
    Predicate<String> excluded = any(owner + " excludes", excludes);
    return name -> (includes.isEmpty() || included.test(name)) && !excluded.test(name);
  }

  private static Predicate<String> any(String setting, List<String> patterns) {
    try {
      List<Predicate<String>> tests =
          patterns.stream().map(ClassPatterns::compile).collect(Collectors.toList());
      return name -> tests.stream().anyMatch(test -> test.test(name));
    } catch (PatternSyntaxException e) {
      throw new WitnessException(
          "A pattern in "
              + setting
              + " is not a regular expression that WITNESS can read ("
              + e.getDescription()
              + "). Correct it, or use a glob.",
          e);
    }
  }

  private static List<String> split(List<String> entries) {
    List<String> patterns = new ArrayList<>();
    for (String entry : entries) {
      patterns.addAll(entry.contains(REGEX) ? List.of(entry) : List.of(entry.split(",")));
    }
    patterns.replaceAll(String::strip);
    patterns.removeIf(String::isEmpty);
    return patterns;
  }
}
