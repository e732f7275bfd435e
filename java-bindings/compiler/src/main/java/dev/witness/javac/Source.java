package dev.witness.javac;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import javax.tools.SimpleJavaFileObject;

/** A source file, decoded once so that javac and the core see the same text. */
final class Source extends SimpleJavaFileObject {
  private static final Pattern LONE_RETURN = Pattern.compile("\r(?!\n)");

  final String path;
  final String text;

  /**
   * Makes a source whose URI is that of {@code original}. For an instrumented copy that is the
   * user's own file, from whose folder Lombok looks for {@code lombok.config}.
   */
  Source(String path, String original, String text) {
    super(Path.of(original).toUri(), Kind.SOURCE);
    this.path = path;
    this.text = text;
  }

  /**
   * Reads one of the job's files. A byte order mark is dropped, and a carriage return that stands
   * alone becomes a line feed.
   */
  static Source read(Job job, int file) throws IOException {
    String path = job.files.get(file);
    String text = new String(Files.readAllBytes(Path.of(path)), Charset.forName(job.encoding));
    text = LONE_RETURN.matcher(text.substring(text.startsWith("\uFEFF") ? 1 : 0)).replaceAll("\n");
    return new Source(path, job.originals.isEmpty() ? path : job.originals.get(file), text);
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) {
    return text;
  }
}
