package dev.witness.javac;

import java.util.ArrayList;
import java.util.List;

/**
 * A piece of work that the core asks of the project's JDK. It arrives as JSON from Rust's {@code
 * witness_jvm::host::Job}, which has the same fields. A step ignores the fields that it has no use
 * for.
 */
final class Job {
  Step step;

  /** The JDK that compiles the module, or null for the running one. */
  String home;

  List<String> files;

  /** If the files are instrumented copies, this lists the source file of each. Else it is empty. */
  List<String> originals;

  String encoding;

  /** The folders of the classes that the build compiled from the module's sources. */
  List<String> ownClasses;

  List<String> classpath;
  List<String> processorPath;
  List<String> arguments;

  /** The file that the step writes: the decoded texts, the facts, or the instrumented jar. */
  String output;

  /** The folder in which {@link Step#STAGE} leaves classes for {@link Step#COMPILE}. */
  String staged;

  /** Whether the facts must say which jump statements can be deleted. */
  boolean judgeJumps;

  /** Whether the class table must hold hashes of the classes and methods. */
  boolean digests;

  /**
   * The folders of the main classes to weave. For {@link Step#STAGE}, they hold the classes that
   * hide the module's own.
   */
  List<String> classDirectories;

  List<String> testClassDirectories;

  /** The file for the table of woven classes and methods. */
  String table;

  /** The jar that also logs the flow of values, or null if no probed run follows. */
  String probedJar;

  /** The code file by which the core interprets the flow log. It is null if the probed jar is. */
  String code;

  /** What a job does. */
  enum Step {
    /** Converts source files from the build's encoding to UTF-8. */
    DECODE,
    /** Writes the facts that javac knows of each expression and statement. */
    TYPE,
    /** Compiles the instrumented copy of an upstream module. */
    STAGE,
    /** Compiles the tested module's instrumented copy, and weaves the hooks into all classes. */
    COMPILE
  }

  /** The errors of a step. The instrumented jar is written only if there are none. */
  static final class Reply {
    final List<Problem> errors = new ArrayList<>();
  }

  /** One error from javac. */
  static final class Problem {
    /** The source file, which is empty if the error belongs to none. */
    String file = "";

    long line;

    /** The error's position in the file, in UTF-8 bytes. */
    int offset;

    String code;
    String message;
  }
}
