package dev.witness.javac;

import java.nio.file.Files;
import java.nio.file.Path;

/** What a job's {@link Job#home} holds. */
enum HomeKind {
  /** It cannot run our classes, and a newer javac compiles for it just as well. */
  JAVA_8,
  /** Java 9 or later. */
  MODULAR,
  /** None is named, or it is not laid out as a JDK. The running one stands in. */
  UNKNOWN;

  static HomeKind of(String home) {
    if (home == null) {
      return UNKNOWN;
    }
    if (Files.exists(Path.of(home, "jre", "lib", "rt.jar"))) {
      return JAVA_8;
    }
    return Files.exists(Path.of(home, "lib", "modules")) ? MODULAR : UNKNOWN;
  }
}
