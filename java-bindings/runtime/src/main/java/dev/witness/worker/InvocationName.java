package dev.witness.worker;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The {@code name} pattern of a parameterized Jupiter test. To build the name, Jupiter calls {@code
 * toString} on the arguments, up to the last one that the pattern shows. The probed run saw that
 * code run, so a shortcut must run it under mutants too.
 */
final class InvocationName {
  static final InvocationName DEFAULT = new InvocationName(Integer.MAX_VALUE, false);

  private static final Pattern PLACEHOLDER =
      Pattern.compile("\\{(?:index|displayName|(arguments(?:WithNames)?)|(\\d{1,3}))}");

  private final int shown;
  private final boolean onlyArguments;

  private InvocationName(int shown, boolean onlyArguments) {
    this.shown = shown;
    this.onlyArguments = onlyArguments;
  }

  /** Parses a pattern. Returns null if it quotes or formats something, which is left to Jupiter. */
  static InvocationName of(String pattern) {
    Matcher placeholders = PLACEHOLDER.matcher(pattern);
    String text = placeholders.replaceAll("");
    if (text.contains("{") || text.contains("}") || pattern.replace("''", "").contains("'")) {
      return null;
    }
    int shown = 0;
    boolean onlyArguments = text.trim().isEmpty();
    for (placeholders.reset(); placeholders.find(); ) {
      if (placeholders.group(1) != null) {
        shown = Integer.MAX_VALUE;
      } else if (placeholders.group(2) != null) {
        shown = Math.max(shown, Integer.parseInt(placeholders.group(2)) + 1);
      } else {
        onlyArguments = false;
      }
    }
    return new InvocationName(shown, onlyArguments);
  }

  /**
   * Turns the arguments into text as Jupiter would. Returns false if the name may come out blank,
   * for which some versions of Jupiter fail the test.
   */
  boolean render(Object[] arguments) {
    boolean blank = false;
    for (int i = 0; i < Math.min(shown, arguments.length); i++) {
      try {
        String inBrackets = Arrays.deepToString(new Object[] {arguments[i]});
        blank |= inBrackets.substring(1, inBrackets.length() - 1).trim().isEmpty();
      } catch (Throwable passedOverByJupiterToo) {
        continue;
      }
    }
    return !(blank && onlyArguments);
  }
}
