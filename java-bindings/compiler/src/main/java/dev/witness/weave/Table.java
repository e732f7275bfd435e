package dev.witness.weave;

import java.util.ArrayList;
import java.util.List;

/**
 * Describes the woven classes and their methods to the core's witness-mutate crate, which reads it
 * as JSON. A method's number is its index in {@link #methods}.
 */
final class Table {
  final List<ClassEntry> classes = new ArrayList<>();
  final List<MethodEntry> methods = new ArrayList<>();

  void add(ClassEntry entry, List<MethodEntry> own) {
    own.forEach(method -> method.owner = classes.size());
    methods.addAll(own);
    classes.add(entry);
  }

  /** The description of one class file. */
  static final class ClassEntry {
    String name;
    String sourceFile;
    boolean test;

    /**
     * Whether an annotation hands this test class to a framework, which may keep objects alive from
     * one test to another.
     */
    boolean managed;

    /** Whether the build changes the class after javac, so that the jar has it without mutants. */
    boolean rewritten;

    /**
     * A hash of the class's fields, signatures and annotations, or 0 if no digests were asked for.
     */
    long shape;

    /** The names of the superclass and the interfaces. */
    final List<String> parents = new ArrayList<>();
  }

  /**
   * A {@code Read} or {@code Write} of a field, or a {@code Call} of a method. The target is that
   * member's number.
   */
  static final class Access {
    final int line;
    final String kind;
    final int target;

    Access(int line, String kind, int target) {
      this.line = line;
      this.kind = kind;
      this.target = target;
    }
  }

  /** The description of one method. */
  static final class MethodEntry {
    /** The index of the method's class in {@link Table#classes}. */
    int owner;

    String name;
    String descriptor;
    boolean isStatic;

    /** Whether it calls a library's static setter, such as {@code Locale.setDefault}. */
    boolean setsUpLibrary;

    int firstLine;
    int lastLine;
    List<Access> accesses;

    /** A hash of the method's code as the build compiled it, or 0 if no digests were asked for. */
    long digest;
  }
}
