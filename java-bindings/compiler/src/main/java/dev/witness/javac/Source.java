package dev.witness.javac;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.SimpleJavaFileObject;

/** A source file, decoded once so that javac and the core see the same text. */
final class Source extends SimpleJavaFileObject {
  final String path;
  final String text;

  Source(String path, Charset encoding) throws IOException {
    super(Path.of(path).toUri(), Kind.SOURCE);
    this.path = path;
    String decoded = new String(Files.readAllBytes(Path.of(path)), encoding);
    this.text = decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) {
    return text;
  }
}
