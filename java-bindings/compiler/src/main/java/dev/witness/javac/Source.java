package dev.witness.javac;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import javax.tools.SimpleJavaFileObject;

/** A source file, decoded once so that javac and the core see the same text. */
final class Source extends SimpleJavaFileObject {
  private static final Pattern LONE_RETURN = Pattern.compile("\r(?!\n)");

  final String path;
  final String text;

  /** A copy goes by its original's address, from which Lombok looks for {@code lombok.config}. */
  Source(String path, String original, String text) {
    super(Path.of(original).toUri(), Kind.SOURCE);
    this.path = path;
    this.text = text;
  }

  /** The job's files, without a byte order mark, and with a line feed for a lone return. */
  static List<Source> all(Job job) throws IOException {
    List<String> originals = job.originals.isEmpty() ? job.files : job.originals;
    List<Source> sources = new ArrayList<>();
    for (String path : job.files) {
      String text = new String(Files.readAllBytes(Path.of(path)), Charset.forName(job.encoding));
      text =
          LONE_RETURN.matcher(text.substring(text.startsWith("\uFEFF") ? 1 : 0)).replaceAll("\n");
      sources.add(new Source(path, originals.get(sources.size()), text));
    }
    return sources;
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) {
    return text;
  }
}
