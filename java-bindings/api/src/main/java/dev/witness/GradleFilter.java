package dev.witness;

import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Translates a Gradle test task's choice of tests into a {@link Project}'s. */
public final class GradleFilter {
  private GradleFilter() {}

  /**
   * Returns regular expressions for {@link Project#includedTestNames} or {@link
   * Project#excludedTestNames}.
   */
  public static List<String> testNames(Collection<String> patterns) {
    return patterns.stream().map(GradleFilter::regex).collect(Collectors.toList());
  }

  /**
   * Returns regular expressions for {@link Project#includedTestNames}. As in Gradle, a test must
   * match both a pattern of the build script's and one of {@code --tests}, where there are any.
   */
  public static List<String> testNames(Collection<String> script, Collection<String> commandLine) {
    if (script.isEmpty() || commandLine.isEmpty()) {
      return testNames(script.isEmpty() ? commandLine : script);
    }
    String scripted = "(?=(?:" + String.join("|", testNames(script)) + ")$)";
    return testNames(commandLine).stream().map(scripted::concat).collect(Collectors.toList());
  }

  /**
   * Returns the names for {@link Project#testClasses}, given the relative paths of a task's
   * candidate class files. Files such as {@code module-info.class} hold no class.
   */
  public static List<String> testClasses(Collection<String> candidates) {
    return candidates.stream()
        .filter(path -> path.endsWith(".class") && !path.contains("-"))
        .map(path -> path.substring(0, path.lastIndexOf('.')).replace('/', '.'))
        .collect(Collectors.toList());
  }

  /**
   * A pattern names a class or a method. If it starts with a capital, it leaves out the package.
   */
  private static String regex(String pattern) {
    String body =
        pattern
            .codePoints()
            .mapToObj(
                c -> c == '*' ? ".*" : c == '.' ? "[.#]" : Pattern.quote(Character.toString(c)))
            .collect(Collectors.joining());
    return (pattern.matches("\\p{Lu}.*") ? "(.*\\.)?" : "") + body + "([#$].*)?";
  }
}
