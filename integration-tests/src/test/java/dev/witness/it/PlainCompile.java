package dev.witness.it;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;

/**
 * Writes a mutant into a copy of its source, and has plain javac compile that: {@code SOURCE
 * ENCODING LINE COLUMN END_LINE END_COLUMN AFTER_FILE JAVAC_ARGUMENT... COPY}. It keeps to Java 8.
 */
public final class PlainCompile {
  private static final int FIRST_JAVAC_ARGUMENT = 7;

  private PlainCompile() {}

  public static void main(String[] args) throws IOException {
    Charset encoding = Charset.forName(args[1]);
    String text = read(args[0], encoding).replaceFirst("^\uFEFF", "");
    String mutated =
        text.substring(0, offset(text, args[2], args[3]))
            + read(args[6], StandardCharsets.UTF_8)
            + text.substring(offset(text, args[4], args[5]));
    Files.write(Paths.get(args[args.length - 1]), mutated.getBytes(encoding));
    String[] javac = Arrays.copyOfRange(args, FIRST_JAVAC_ARGUMENT, args.length);
    System.exit(ToolProvider.getSystemJavaCompiler().run(null, null, null, javac));
  }

  private static String read(String path, Charset encoding) throws IOException {
    return new String(Files.readAllBytes(Paths.get(path)), encoding);
  }

  private static int offset(String text, String line, String column) {
    Matcher ends = Pattern.compile("\r\n|\r|\n").matcher(text);
    int start = 0;
    for (int passed = 1; passed < Integer.parseInt(line) && ends.find(); passed++) {
      start = ends.end();
    }
    return text.offsetByCodePoints(start, Integer.parseInt(column) - 1);
  }
}
