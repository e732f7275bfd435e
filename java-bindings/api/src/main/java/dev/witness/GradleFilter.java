package dev.witness;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Translates a Gradle test task's choice of tests into a {@link Project}'s. A pattern names a class
 * or a method, and if it starts with a capital it leaves out the package.
 */
public final class GradleFilter {
  private final Map<String, Path> classes = new TreeMap<>();

  /** Takes a task's candidate class files, each with its path from its class folder. */
  public GradleFilter(Map<Path, String> candidates) {
    candidates.forEach(
        (file, path) -> {
          // Files such as module-info.class hold no class.
          if (path.endsWith(".class") && !path.contains("-")) {
            classes.put(path.substring(0, path.lastIndexOf('.')).replace('/', '.'), file);
          }
        });
  }

  /**
   * Returns regular expressions for {@link Project#includedTestNames} or {@link
   * Project#excludedTestNames}, in which a class stands for all that are nested in it.
   */
  public static List<String> testNames(Collection<String> patterns) {
    return new GradleFilter(Map.of()).names(patterns);
  }

  /** Returns regular expressions for the tests that match any of the patterns. */
  public List<String> names(Collection<String> patterns) {
    String tail = patterns.isEmpty() ? "" : tail();
    return patterns.stream()
        .map(pattern -> (isSimple(pattern) ? "(.*\\.)?" : "") + glob(pattern) + tail)
        .collect(Collectors.toList());
  }

  /**
   * Returns regular expressions for {@link Project#includedTestNames}. As in Gradle, a test must
   * match both a pattern of the build script's and one of {@code --tests}, where there are any.
   */
  public List<String> names(Collection<String> script, Collection<String> commandLine) {
    if (script.isEmpty() || commandLine.isEmpty()) {
      return names(script.isEmpty() ? commandLine : script);
    }
    String scripted = "(?=(?:" + String.join("|", names(script)) + ")$)";
    return names(commandLine).stream().map(scripted::concat).collect(Collectors.toList());
  }

  /** Returns the names for {@link Project#testClasses}: those in which a test may be included. */
  public List<String> testClasses(Collection<String> script, Collection<String> commandLine) {
    List<String> names = new ArrayList<>(classes.keySet());
    names.removeIf(name -> !mayInclude(script, name) || !mayInclude(commandLine, name));
    return names;
  }

  /**
   * Returns the regular expression for the rest of a test's name, after the part that a pattern
   * matches. It may go into nested classes, but not past the end of one that runs apart.
   */
  private String tail() {
    String apart =
        classes.keySet().stream()
            .filter(this::runsApart)
            .map(Pattern::quote)
            .collect(Collectors.joining("|"));
    String nested = "\\$[^#$]*+" + (apart.isEmpty() ? "" : "(?<!" + apart + ")");
    return "(" + nested + ")*(#.*)?";
  }

  private static boolean mayInclude(Collection<String> patterns, String type) {
    for (String pattern : patterns) {
      String name = isSimple(pattern) ? type.substring(type.lastIndexOf('.') + 1) : type;
      Matcher matcher = Pattern.compile(glob(pattern)).matcher(name);
      if (matcher.matches()
          || Stream.of("#", "$")
              .anyMatch(next -> matcher.reset(name + next).matches() || matcher.hitEnd())) {
        return true;
      }
    }
    return patterns.isEmpty();
  }

  /**
   * Tells whether a class is nested in another and yet is no part of its tests, so that a pattern
   * for the outer class does not match it.
   */
  private boolean runsApart(String name) {
    int end = name.lastIndexOf('$');
    if (end < 0 || !isStatic(bytes(classes.get(name)))) {
      return false;
    }
    Path outer = classes.get(name.substring(0, end));
    return outer == null
        || !new String(bytes(outer), StandardCharsets.ISO_8859_1).contains("runners/Enclosed;");
  }

  private static boolean isStatic(byte[] classFile) {
    ClassReader reader = new ClassReader(classFile);
    boolean[] isStatic = {false};
    reader.accept(
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public void visitInnerClass(String name, String outer, String simpleName, int access) {
            isStatic[0] |= name.equals(reader.getClassName()) && (access & Opcodes.ACC_STATIC) != 0;
          }
        },
        ClassReader.SKIP_CODE);
    return isStatic[0];
  }

  private static byte[] bytes(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new WitnessException(
          WitnessException.Kind.FILE, file + " cannot be read (" + e + "). Build it again.", e);
    }
  }

  private static boolean isSimple(String pattern) {
    return pattern.matches("\\p{Lu}.*");
  }

  private static String glob(String pattern) {
    return pattern
        .codePoints()
        .mapToObj(c -> c == '*' ? ".*" : c == '.' ? "[.#]" : Pattern.quote(Character.toString(c)))
        .collect(Collectors.joining());
  }
}
