package dev.witness.worker;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The {@code name} of a parameterized test. Jupiter turns the arguments into text for it, up to the
 * last that it shows. The probes have seen that code run, so it must run under mutants too.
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

  /** Null for a pattern that quotes or formats something. */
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

  /** False if the name may come out blank, for which some versions of Jupiter fail the test. */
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
