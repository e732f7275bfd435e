package dev.witness;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Translates Surefire's ways of choosing tests into a {@link Project}'s. */
public final class SurefireFilter {
  private static final Pattern GROUP_TOKEN = Pattern.compile("&&|\\|\\||[,&|!()]|[^\\s,&|!()]+");

  /** The names of the test classes, such as {@code a/b/C}. */
  private final List<String> classes;

  private final Path folder;
  private final List<Path> dependencies;

  /** Makes a filter that looks patterns and categories up among the classes in this folder. */
  public SurefireFilter(Path testClasses) {
    this(testClasses, List.of());
  }

  /** Makes a filter that also finds tests in the jars and folders of {@code dependenciesToScan}. */
  public SurefireFilter(Path testClasses, Collection<Path> dependenciesToScan) {
    folder = testClasses;
    dependencies = List.copyOf(dependenciesToScan);
    classes =
        listed(
            Stream.concat(Stream.of(testClasses), dependencies.stream())
                .flatMap(entry -> ClassFiles.in(entry).stream()));
  }

  /** Whether {@link #select} would choose any class with these patterns. */
  public boolean matchesAny(Collection<String> includes, Collection<String> excludes) {
    Project trial = new Project(folder).testClassDirectories(List.of(folder));
    select(trial, includes, excludes);
    return !trial.chosenTests().isEmpty();
  }

  /**
   * Sets the project's patterns of test classes and test names. An entry holds patterns between
   * commas, each as {@code [!]Class[#method+method]} or {@code [!]%regex[class[#method]]}.
   */
  public void select(Project project, Collection<String> includes, Collection<String> excludes) {
    List<Selector> included = new ArrayList<>();
    List<Selector> excluded = new ArrayList<>();
    split(includes)
        .forEach(
            text ->
                (text.startsWith("!") ? excluded : included)
                    .add(new Selector(text.replaceFirst("^!\\s*", ""))));
    // Once an entry names a method, Surefire holds nested classes against the patterns too.
    boolean namesMethods =
        Stream.concat(included.stream(), excluded.stream()).anyMatch(Selector::hasMethod);
    split(excludes).forEach(text -> excluded.add(new Selector(text)));
    project.scannedDependencies(dependencies);
    project
        .testIncludes(listed(included.stream().map(each -> each.classPattern)))
        .testExcludes(
            listed(
                excluded.stream().filter(each -> !each.hasMethod()).map(each -> each.classPattern)))
        .excludedTestNames(
            listed(excluded.stream().filter(Selector::hasMethod).map(Selector::names)));
    if (namesMethods) {
      project.includedTestNames(listed(included.stream().map(Selector::names)));
    }
  }

  /**
   * Turns an expression of JUnit 4 categories or TestNG groups, such as {@code a.Fast AND NOT
   * (Slow, b.Flaky.class)}, into a tag expression. The end of a category's name stands for the
   * category.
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

  /** One of Surefire's patterns, which has a class part, a method part or both. */
  private final class Selector {
    private final String classPattern;
    private final Predicate<String> matchesClass;

    /** A regular expression over the names of methods, or null if there is no method part. */
    private final String methods;

    Selector(String text) {
      boolean isRegex = ClassPatterns.isRegex(text);
      String[] parts =
          (isRegex ? text.substring(ClassPatterns.REGEX.length(), text.length() - 1) : text)
              .split("#", 2);
      String type = parts[0].isBlank() ? isRegex ? ".*" : "*" : parts[0].trim();
      String method = parts.length == 1 ? "" : parts[1].trim();
      classPattern = isRegex ? ClassPatterns.REGEX + type + "]" : type;
      try {
        matchesClass = ClassPatterns.compile(classPattern);
        methods =
            method.isEmpty() ? null : isRegex ? Pattern.compile(method).pattern() : globs(method);
      } catch (PatternSyntaxException e) {
        throw new WitnessException(
            "Surefire's pattern "
                + text
                + " is no regular expression ("
                + e.getDescription()
                + "). Correct it in the POM or the option.",
            e);
      }
    }

    boolean hasMethod() {
      return methods != null;
    }

    /** Returns a regular expression over {@code class#method}. */
    String names() {
      return classes.stream()
              .filter(matchesClass)
              .map(name -> Pattern.quote(name.replace('/', '.')))
              .collect(Collectors.joining("|", "(?:", ")"))
          + (hasMethod() ? "#(?:" + methods + ")" : "#.*");
    }

    /** A test is a method with all its parameter sets, so JUnit 4's {@code [*]} is dropped. */
    private String globs(String method) {
      return Stream.of(method.split("\\+"))
          .map(each -> ClassPatterns.glob(each.trim().replaceFirst("\\[\\*]$", "")))
          .collect(Collectors.joining("|"));
    }
  }
}
