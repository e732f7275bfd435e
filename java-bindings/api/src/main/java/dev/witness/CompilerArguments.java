package dev.witness;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns a build's compiler settings into javac's arguments for the instrumented copy. */
public final class CompilerArguments {
  private static final Set<String> WITH_VALUE =
      Set.of(
          "--release",
          "-source",
          "--source",
          "-target",
          "--target",
          "--add-exports",
          "--add-modules");
  private static final Set<String> ALONE =
      Set.of("--enable-preview", "-parameters", "-XDignore.symbol.file");

  private CompilerArguments() {}

  /**
   * Adds the language level, for a build that keeps it apart from the arguments. A release wins
   * over source and target, even if it is among the arguments.
   */
  public static List<String> withLevel(
      List<String> arguments, Optional<String> release, String source, String target) {
    List<String> all = new ArrayList<>(arguments);
    if (release.isPresent()) {
      all.addAll(List.of("--release", release.get()));
    } else if (arguments.stream().noneMatch(argument -> argument.startsWith("--release"))) {
      all.addAll(List.of("-source", source, "-target", target));
    }
    return all;
  }

  /**
   * Keeps the arguments that change the language or the class files. The rest, such as {@code
   * -Werror} and plugins, would judge code that the user never wrote.
   */
  static List<String> relevant(List<String> arguments) {
    List<String> kept = new ArrayList<>(List.of("-g"));
    for (int i = 0; i < arguments.size(); i++) {
      String[] parts = arguments.get(i).trim().split("[= ]", 2);
      if (ALONE.contains(parts[0])) {
        kept.add(parts[0]);
      } else if (WITH_VALUE.contains(parts[0]) && (parts.length == 2 || i + 1 < arguments.size())) {
        String value = parts.length == 2 ? parts[1].trim() : arguments.get(++i).trim();
        value = onClassPath(parts[0], value);
        if (!value.isEmpty()) {
          kept.addAll(List.of(parts[0], value));
        }
      }
    }
    return kept;
  }

  /**
   * Drops the modules that are not the JDK's, because the instrumented copy is compiled on the
   * class path.
   */
  private static String onClassPath(String option, String value) {
    if (!option.startsWith("--add-")) {
      return value;
    }
    return Stream.of(value.replaceFirst("=.*", "=ALL-UNNAMED").split(","))
        .filter(module -> module.matches("(java|jdk)\\..*|ALL-SYSTEM"))
        .collect(Collectors.joining(","));
  }
}
