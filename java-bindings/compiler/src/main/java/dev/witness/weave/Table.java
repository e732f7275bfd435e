package dev.witness.weave;

import java.util.ArrayList;
import java.util.List;

/** The woven classes and their methods. A method's number is its place in the list. */
final class Table {
  final List<ClassEntry> classes = new ArrayList<>();
  final List<MethodEntry> methods = new ArrayList<>();

  /** One class file. */
  static final class ClassEntry {
    String name;
    String sourceFile;
    boolean test;

    /** A hash of its fields, signatures and annotations, or 0 if not asked for. */
    long shape;

    /** The superclass and interfaces. */
    final List<String> parents = new ArrayList<>();
  }

  /** One method with code. */
  static final class MethodEntry {
    int owner;
    String name;
    String descriptor;
    int firstLine;
    int lastLine;

    /** Of its code as the build compiled it, or 0 if not asked for. */
    long digest;
  }
}
