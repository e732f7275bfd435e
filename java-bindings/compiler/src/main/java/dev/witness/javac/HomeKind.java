package dev.witness.javac;

import java.nio.file.Files;
import java.nio.file.Path;

/** The kind of JDK that a job names as its home. It decides which javac does the job. */
enum HomeKind {
  /** A JDK 8 cannot run this module's classes, so the running javac compiles for it. */
  JAVA_8,
  /** A JDK 9 or later compiles with its own javac. */
  MODULAR,
  /** No JDK is named, or the folder is not laid out as one, so the running JDK stands in. */
  UNKNOWN;

  static HomeKind of(String home) {
    if (home == null) {
      return UNKNOWN;
    }
    if (Files.exists(Path.of(home, "jre/lib/rt.jar"))
        || Files.exists(Path.of(home, "lib/rt.jar"))) {
      return JAVA_8;
    }
    return Files.exists(Path.of(home, "lib", "modules")) ? MODULAR : UNKNOWN;
  }
}
