package dev.witness;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;

/**
 * The patterns by which one run of the compiler chooses its sources. Unlike those of test classes,
 * they match a file's whole path from its source root, with its extension.
 */
final class SourceFilter {
  private final List<String> includes;
  private final List<String> excludes;

  SourceFilter(Collection<String> includes, Collection<String> excludes) {
    this.includes = List.copyOf(includes);
    this.excludes = List.copyOf(excludes);
  }

  /** Returns the paths of the Java files that no filter takes from any of these roots. */
  static Set<String> excluded(List<Path> roots, List<SourceFilter> filters) {
    Set<String> excluded = new TreeSet<>();
    if (filters.isEmpty() || filters.stream().anyMatch(SourceFilter::isEmpty)) {
      return excluded;
    }
    Predicate<String> isCompiled =
        filters.stream().map(SourceFilter::compile).reduce(name -> false, Predicate::or);
    Set<String> compiled = new TreeSet<>();
    for (Path root : roots) {
      for (String name : Folders.files(root)) {
        if (name.endsWith(".java")) {
          (isCompiled.test(name) ? compiled : excluded).add(root.resolve(name).toString());
        }
      }
    }
    excluded.removeAll(compiled);
    return excluded;
  }

  private boolean isEmpty() {
    return includes.isEmpty() && excludes.isEmpty();
  }

  private Predicate<String> compile() {
    return any("includes", includes.isEmpty() ? List.of("**") : includes)
        .and(any("excludes", excludes).negate());
  }

  private static Predicate<String> any(String setting, List<String> patterns) {
    try {
      List<Pattern> regexes =
          patterns.stream()
              .map(pattern -> Pattern.compile(regex(pattern.trim())))
              .collect(Collectors.toList());
      return name -> regexes.stream().anyMatch(regex -> regex.matcher(name).matches());
    } catch (PatternSyntaxException e) {
      throw ClassPatterns.broken("the compiler's " + setting, e);
    }
  }

  private static String regex(String pattern) {
    if (ClassPatterns.isRegex(pattern)) {
      return pattern.substring(ClassPatterns.REGEX.length(), pattern.length() - 1);
    }
    String path = pattern.replaceFirst("^%ant\\[(.*)]$", "$1").replaceAll("[\\\\/]+", "/");
    List<String> parts = new ArrayList<>();
    for (String part : (path.endsWith("/") ? path + "**" : path).split("/")) {
      // Two stars match across folders only where they stand alone.
      parts.add(part.equals("**") ? part : part.replaceAll("\\*+", "*"));
    }
    return ClassPatterns.glob(String.join("/", parts));
  }
}
