package dev.witness.javac;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Fits the build's language level to the javac that runs, which may be newer than the build's. */
final class Levels {
  private static final Set<String> OPTIONS =
      Set.of("--release", "-source", "--source", "-target", "--target");

  private Levels() {}

  /** For a JDK 8 at {@code home} it compiles against that release's library. */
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

  static boolean hasModules(List<String> arguments) {
    for (int i = 1; i < arguments.size(); i++) {
      if (OPTIONS.contains(arguments.get(i - 1)) && number(arguments.get(i)) < 9) {
        return false;
      }
    }
    return true;
  }

  /** The oldest level that the running javac takes. */
  private static int lowest() {
    int running = Runtime.version().feature();
    return running >= 20 ? 8 : running >= 12 ? 7 : 6;
  }

  /** What is no level counts as the newest, and is left for javac to judge. */
  private static int number(String level) {
    return level.matches("(1\\.)?\\d{1,3}")
        ? Integer.parseInt(level.substring(level.indexOf('.') + 1))
        : Integer.MAX_VALUE;
  }
}
