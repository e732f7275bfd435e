package dev.witness;

import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Translates the patterns of a Gradle test task's {@code filter} into a {@link Project}'s. */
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
