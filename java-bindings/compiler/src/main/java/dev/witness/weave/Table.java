package dev.witness.weave;

import java.util.ArrayList;
import java.util.List;

/** The woven classes and their methods. A method's number is its place in the list. */
final class Table {
  final List<ClassEntry> classes = new ArrayList<>();
  final List<MethodEntry> methods = new ArrayList<>();

  void add(ClassEntry entry, List<MethodEntry> own) {
    own.forEach(method -> method.owner = classes.size());
    methods.addAll(own);
    classes.add(entry);
  }

  /** One class file. */
  static final class ClassEntry {
    String name;
    String sourceFile;
    boolean test;

    /** Whether an annotation hands its tests to a framework, which may keep objects for others. */
    boolean managed;

    /** A hash of its fields, signatures and annotations, or 0 if not asked for. */
    long shape;

    /** The superclass and interfaces. */
    final List<String> parents = new ArrayList<>();
  }

  /** A {@code Read} or {@code Write} of a field, or a {@code Call} of a method, by its number. */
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

  /** One method. */
  static final class MethodEntry {
    int owner;
    String name;
    String descriptor;
    int firstLine;
    int lastLine;
    List<Access> accesses;

    /** Of its code as the build compiled it, or 0 if not asked for. */
    long digest;
  }
}
