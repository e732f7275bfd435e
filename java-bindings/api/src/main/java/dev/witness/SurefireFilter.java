package dev.witness;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Translates Surefire's ways of choosing tests into a {@link Project}'s. */
public final class SurefireFilter {
  private static final String REGEX = "%regex[";
  private static final Pattern GROUP_TOKEN = Pattern.compile("&&|\\|\\||[,&|!()]|[^\\s,&|!()]+");

  /** Names such as {@code a/b/C}. */
  private final List<String> classes;

  /** Patterns and categories are looked up among the classes in this folder. */
  public SurefireFilter(Path testClasses) {
    classes = ClassFiles.in(testClasses);
  }

  /**
   * Sets the project's test classes and names. An entry holds patterns between commas, each as
   * {@code [!]Class[#method+method]} or {@code [!]%regex[class[#method]]}.
   */
  public void select(Project project, Collection<String> includes, Collection<String> excludes) {
    List<Request> included = new ArrayList<>();
    List<Request> excluded = new ArrayList<>();
    split(includes)
        .forEach(
            text ->
                (text.startsWith("!") ? excluded : included)
                    .add(new Request(text.replaceFirst("^!", ""))));
    split(excludes).forEach(text -> excluded.add(new Request(text)));
    project
        .testIncludes(listed(included.stream().map(Request::classPattern)))
        .testExcludes(
            listed(excluded.stream().filter(each -> !each.hasMethod()).map(Request::classPattern)))
        .excludedTestNames(
            listed(excluded.stream().filter(Request::hasMethod).map(Request::names)));
    if (included.stream().anyMatch(Request::hasMethod)) {
      project.includedTestNames(listed(included.stream().map(Request::names)));
    }
  }

  /**
   * The tag expression for one of JUnit 4 categories or TestNG groups, such as {@code a.Fast AND
   * NOT (Slow, b.Flaky.class)}. The end of a category's name stands for it.
   */
  public String tagExpression(String groups) {
    return GROUP_TOKEN
        .matcher(groups.replaceFirst("[,\\s]+$", ""))
        .results()
        .map(MatchResult::group)
        .map(this::tagToken)
        .collect(Collectors.joining(" "));
  }

  private String tagToken(String token) {
    if (token.matches("(?i)and|&&?")) {
      return "&";
    }
    if (token.matches("(?i)or|,|\\|\\|?")) {
      return "|";
    }
    if (token.matches("(?i)not|[!()]")) {
      return token.length() == 1 ? token : "!";
    }
    String name = token.replaceFirst("\\.class$", "");
    Stream<String> categories =
        classes.stream().map(each -> each.replace('/', '.')).filter(each -> each.endsWith(name));
    return Stream.concat(Stream.of(name), categories)
        .distinct()
        .collect(Collectors.joining(" | ", "(", ")"));
  }

  private static Stream<String> split(Collection<String> entries) {
    return entries.stream()
        .flatMap(entry -> Stream.of(entry.split(",")))
        .map(String::trim)
        .filter(text -> !text.isEmpty() && !text.equals("!"));
  }

  private static List<String> listed(Stream<String> values) {
    return values.collect(Collectors.toList());
  }

  /** {@code *} and {@code ?} stay within a folder, and {@code **} does not. */
  private static String glob(String pattern) {
    return Pattern.compile("\\*\\*/?|[*?]|[^*?]+")
        .matcher(pattern)
        .replaceAll(part -> Matcher.quoteReplacement(globPart(part.group())));
  }

  private static String globPart(String part) {
    switch (part) {
      case "**/":
        return "(?:.+/)?";
      case "**":
        return ".*";
      case "*":
        return "[^/]*";
      case "?":
        return "[^/]";
      default:
        return Pattern.quote(part);
    }
  }

  /** One pattern, with a class part, a method part or both. */
  private final class Request {
    private final String text;
    private final boolean isRegex;
    private final String type;
    private final String method;

    Request(String text) {
      this.text = text;
      isRegex = text.startsWith(REGEX) && text.endsWith("]");
      String[] parts =
          (isRegex ? text.substring(REGEX.length(), text.length() - 1) : text).split("#", 2);
      type = parts[0].isBlank() ? isRegex ? ".*" : "*" : parts[0].trim();
      method = parts.length == 1 ? "" : parts[1].trim();
    }

    boolean hasMethod() {
      return !method.isEmpty();
    }

    /** The core's regular expressions lack Java's look-arounds, so it is given what they match. */
    String classPattern() {
      return isRegex
          ? matches()
              .map(name -> name.replace("$", "\\$"))
              .collect(Collectors.joining("|", REGEX + "(?:", ")\\.class]"))
          : type;
    }

    /** A regular expression over {@code class#method}. */
    String names() {
      String types =
          matches()
              .map(name -> Pattern.quote(name.replace('/', '.')))
              .collect(Collectors.joining("|", "(?:", ")"));
      if (!hasMethod()) {
        return types + "#.*";
      }
      // A test is a method with all its parameter sets, which JUnit 4 names in brackets.
      String methods =
          isRegex
              ? compile(method).pattern()
              : Stream.of(method.split("\\+"))
                  .map(each -> glob(each.trim().replaceFirst("\\[\\*]$", "")))
                  .collect(Collectors.joining("|"));
      return types + "#(?:" + methods + ")";
    }

    private Stream<String> matches() {
      String stem = type.replaceFirst("\\.(java|class|\\*)$", "");
      boolean isPackage = type.endsWith(".*") && !type.contains("/") && stem.contains(".");
      String path = stem.contains("/") ? stem : (isPackage ? type : stem).replace('.', '/');
      Pattern pattern = compile(isRegex ? type : glob("**/" + path + ".class"));
      return classes.stream().filter(name -> pattern.matcher(name + ".class").matches());
    }

    private Pattern compile(String regex) {
      try {
        return Pattern.compile(regex);
      } catch (PatternSyntaxException e) {
        throw new WitnessException(
            "Surefire's pattern "
                + text
                + " is no regular expression ("
                + e.getDescription()
                + "). Correct it in the POM.",
            e);
      }
    }
  }
}
