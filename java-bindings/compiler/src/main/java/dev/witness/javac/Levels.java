package dev.witness.javac;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Adapts the build's language level ({@code --release}, {@code -source} and {@code -target}) to the
 * running javac, which may be newer than the build's and refuse so old a level.
 */
final class Levels {
  private static final Set<String> OPTIONS =
      Set.of("--release", "-source", "--source", "-target", "--target");

  private Levels() {}

  /**
   * Returns the arguments with each level raised to one that the running javac accepts. If {@code
   * home} is a JDK 8, {@code --release 8} replaces them, so that the code compiles against that
   * release's library.
   */
  static List<String> adjusted(List<String> arguments, String home) {
    boolean isJava8 = HomeKind.of(home) == HomeKind.JAVA_8;
    List<String> adjusted = new ArrayList<>(isJava8 ? List.of("--release", "8") : List.of());
    for (int i = 0; i < arguments.size(); i++) {
      String argument = arguments.get(i);
      if (!OPTIONS.contains(argument) || i + 1 == arguments.size()) {
        adjusted.add(argument);
        continue;
      }
      String level = arguments.get(++i);
      if (!isJava8) {
        adjusted.add(argument);
        adjusted.add(number(level) < lowest() ? String.valueOf(lowest()) : level);
      }
    }
    return adjusted;
  }

  /** Whether the arguments leave the language level at 9 or later, which has modules. */
  static boolean hasModules(List<String> arguments) {
    for (int i = 1; i < arguments.size(); i++) {
      if (OPTIONS.contains(arguments.get(i - 1)) && number(arguments.get(i)) < 9) {
        return false;
      }
    }
    return true;
  }

  /** The oldest level that the running javac accepts. */
  private static int lowest() {
    int running = Runtime.version().feature();
    return running >= 20 ? 8 : running >= 12 ? 7 : 6;
  }

  /**
   * Parses a level such as 1.8 or 17. Other text counts as the newest level, which leaves it for
   * javac to reject.
   */
  private static int number(String level) {
    return level.matches("(1\\.)?\\d{1,3}")
        ? Integer.parseInt(level.substring(level.indexOf('.') + 1))
        : Integer.MAX_VALUE;
  }
}
