package dev.witness;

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
 * Matches the patterns by which builds choose test classes. This is the only place that does so,
 * and the core is sent the outcome.
 *
 * <p>As in Surefire, a pattern is an Ant pattern that names a class, a class file or a source file,
 * or it is {@code %regex[...]} over the path of a class file.
 */
final class ClassPatterns {
  static final String REGEX = "%regex[";

  private ClassPatterns() {}

  /**
   * Returns the sorted binary names of the chosen classes in these folders and jars. An entry may
   * hold several patterns between commas, and {@code !} turns an include into an exclude.
   */
  static Set<String> testClasses(List<Path> entries, List<String> includes, List<String> excludes) {
    List<String> included = new ArrayList<>();
    List<String> excluded = split(excludes);
    for (String pattern : split(includes)) {
      (pattern.startsWith("!") ? excluded : included).add(pattern.replaceFirst("^!", ""));
    }
    return entries.stream()
        .flatMap(entry -> ClassFiles.in(entry).stream())
        .filter(filter(included, excluded))
        .map(name -> name.replace('/', '.'))
        .collect(Collectors.toCollection(TreeSet::new));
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
  private static Predicate<String> filter(List<String> includes, List<String> excludes) {
    Predicate<String> included = any("the test includes", includes);
    Predicate<String> excluded = any("the test excludes", excludes);
    return name -> (includes.isEmpty() || included.test(name)) && !excluded.test(name);
  }

  private static Predicate<String> any(String setting, List<String> patterns) {
    try {
      List<Predicate<String>> tests =
          patterns.stream().map(ClassPatterns::compile).collect(Collectors.toList());
      return name -> tests.stream().anyMatch(test -> test.test(name));
    } catch (PatternSyntaxException e) {
      throw broken(setting, e);
    }
  }

  static WitnessException broken(String setting, PatternSyntaxException cause) {
    return new WitnessException(
        "A pattern in "
            + setting
            + " is not a regular expression that WITNESS can read ("
            + cause.getDescription()
            + "). Correct it, or use a glob.",
        cause);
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
