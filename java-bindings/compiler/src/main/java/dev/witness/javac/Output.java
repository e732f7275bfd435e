package dev.witness.javac;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Writes a job's output files, and turns a failure to write into an error that names the file and
 * the remedy.
 */
final class Output {
  private Output() {}

  static void write(String path, Content content) throws Failure {
    attempt(
        path,
        () -> {
          try (DataOutputStream out =
              new DataOutputStream(
                  new BufferedOutputStream(Files.newOutputStream(Path.of(path))))) {
            content.writeTo(out);
          }
        });
  }

  static void attempt(String path, Writing writing) throws Failure {
    try {
      writing.run();
    } catch (IOException e) {
      throw new Failure(path, e);
    }
  }

  /** Writes the content of one file to a stream. */
  interface Content {
    void writeTo(DataOutputStream out) throws IOException;
  }

  /** Any work that writes files by itself. */
  interface Writing {
    void run() throws IOException;
  }

  /** A failure to write, whose message is shown to the user as it is. */
  static final class Failure extends IOException {
    private static final long serialVersionUID = 1;

    Failure(String path, IOException cause) {
      super(
          "it cannot write "
              + path
              + " ("
              + cause.getMessage()
              + "). Check that its folder is writable and the disk is not full.",
          cause);
    }
  }
}
