package dev.witness.javac;

import java.util.ArrayList;
import java.util.List;

/** A step that the core asks of the project's JDK. The core's {@code host} module has its twin. */
final class Job {
  /** {@code type} or {@code compile}. */
  String step;

  List<String> files;
  String encoding;
  List<String> classpath;
  List<String> arguments;

  /** The facts file, or the instrumented jar. */
  String output;

  /** Test sources, which are only decoded. */
  List<String> testFiles;

  boolean judgeJumps;
  boolean digests;
  List<String> classDirectories;
  List<String> testClassDirectories;

  /** Where the table of woven classes and methods goes. */
  String table;

  /** The jar that also logs the flow of values, and the code by which the core replays that. */
  String probedJar;

  String code;

  /** The errors of a step. The instrumented jar is written only if there are none. */
  static final class Reply {
    final List<Problem> errors = new ArrayList<>();
  }

  /** One error from javac. */
  static final class Problem {
    String file = "";
    long line;

    /** In UTF-8 bytes. */
    int offset;

    String code;
    String message;
  }
}
