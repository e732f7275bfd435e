package dev.witness;

import dev.witness.WitnessException.Kind;
import dev.witness.javac.Jdk;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The services that the core needs from Java. Its bridge calls these methods by name, on the thread
 * that called the core.
 */
final class Host {
  private static final String COMPILER = "witness-compiler-standalone.jar";
  private static final long FULL_BELOW_BYTES = 1 << 16;

  private final Project project;
  private final BuildLog log;

  Host(Project project, BuildLog log) {
    this.project = project;
    this.log = log;
  }

  void log(String level, String line) {
    log.log(BuildLog.Level.valueOf(level), line);
  }

  boolean cancelled() {
    return Thread.currentThread().isInterrupted();
  }

  String javac(String job) {
    try {
      Optional<String> home = Jdk.otherHome(job);
      if (home.isEmpty()) {
        return Jdk.runHere(job);
      }
      Path jar = Files.write(project.workDirectory().resolve(COMPILER), resource(COMPILER));
      return Jdk.runForked(home.get(), job, jar);
    } catch (IOException e) {
      // On a full disk, a forked compiler cannot even say why it stopped.
      boolean isFull = project.workDirectory().toFile().getUsableSpace() < FULL_BELOW_BYTES;
      String cause =
          isFull
              ? "the disk of " + project.workDirectory() + " is full. Free some space."
              : e.getMessage();
      throw new WitnessException(
          isFull ? Kind.FILE : Kind.SETUP, "The Java compiler could not run: " + cause, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new WitnessException(Kind.CANCELLED, "The run was cancelled.", e);
    }
  }

  /** Reads one of the files that this jar carries for the core. */
  byte[] resource(String name) throws IOException {
    try (InputStream in = Host.class.getResourceAsStream("bundled/" + name)) {
      if (in == null) {
        throw new WitnessException(
            "This WITNESS jar lacks " + name + ". Build it again with 'make install'.");
      }
      return in.readAllBytes();
    }
  }
}
