package dev.witness.javac;

import java.util.ArrayList;
import java.util.List;

/**
 * A step that the core asks of the project's JDK. The core's {@code describe::host} module has its
 * twin.
 */
final class Job {
  /**
   * {@code decode}, {@code type}, {@code stage} for the copy of an upstream module, or {@code
   * compile}, which also weaves.
   */
  String step;

  /** The JDK that compiles the module, or null for the running one. */
  String home;

  List<String> files;

  /** If the files are copies, what each is a copy of. */
  List<String> originals;

  String encoding;

  /** The folders of the classes that the build compiled from the module's sources. */
  List<String> ownClasses;

  List<String> classpath;
  List<String> processorPath;
  List<String> arguments;

  /** The decoded texts, the facts file, or the instrumented jar. */
  String output;

  /** The folder in which {@code stage} leaves classes for {@code compile}. */
  String staged;

  boolean judgeJumps;
  boolean digests;

  /** The main classes to weave. For {@code stage}, those that hide the module's own. */
  List<String> classDirectories;

  List<String> testClassDirectories;

  /** Where the table of woven classes and methods goes. */
  String table;

  /**
   * The jar that also logs the flow of values, and the code by which the core replays that. Both
   * are empty if no test is to run.
   */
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
