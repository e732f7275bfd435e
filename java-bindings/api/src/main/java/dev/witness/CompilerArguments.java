package dev.witness;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Picks the javac arguments that the instrumented copy needs. The rest, such as {@code -Werror},
 * lint settings and plugins, would judge code that the user never wrote.
 */
final class CompilerArguments {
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

  static List<String> relevant(List<String> arguments) {
    List<String> kept = new ArrayList<>(List.of("-g"));
    for (int i = 0; i < arguments.size(); i++) {
      String[] parts = arguments.get(i).trim().split("[= ]", 2);
      if (ALONE.contains(parts[0])) {
        kept.add(parts[0]);
      } else if (WITH_VALUE.contains(parts[0]) && (parts.length == 2 || i + 1 < arguments.size())) {
        String value = parts.length == 2 ? parts[1].trim() : arguments.get(++i).trim();
        kept.add(parts[0]);
        // The copy is compiled on the class path, whatever module the original is in.
        kept.add(
            parts[0].equals("--add-exports") ? value.replaceFirst("=.*", "=ALL-UNNAMED") : value);
      }
    }
    return kept;
  }
}
